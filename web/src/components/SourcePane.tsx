import { placeToReveal, ProgramEditor } from "../editor/ProgramEditor";
import { choices } from "../model/document";
import { symbols, type Tone } from "../model/outcome";
import { cancel, failure, outcome, progress, retry, status } from "../state/analysis";
import { changeSettings, discardDraft, draftId, example, settings } from "../state/document";
import { SettingsBar } from "./SettingsBar";

function Tally() {
  const { marks = [], notes = [] } = outcome.value ?? {};
  const words: Record<Tone, string> =
    settings.value.mode === "invariants"
      ? { good: "proved", warning: "unknown", bad: "violated", note: "noted" }
      : { good: "settled", warning: "to look at", bad: "wrong", note: "found" };
  const tones = (["good", "warning", "bad", "note"] as const).map((tone) => ({
    tone,
    count: marks.filter((mark) => mark.tone === tone).length,
  }));
  return (
    <>
      {tones
        .filter(({ count }) => count > 0)
        .map(({ tone, count }) => (
          <span key={tone}>
            <span class={`badge ${tone}`} aria-hidden="true">
              {symbols[tone]}
            </span>{" "}
            {count} {words[tone]}
          </span>
        ))}
      <span class="muted">
        {notes.find((note) => note.startsWith("Incomplete")) ?? "Each value holds before its line."}
      </span>
    </>
  );
}

function Status() {
  if (progress.value !== null)
    return (
      <>
        <progress aria-label="Analysing" />
        <span>Analysing{progress.value > 0 && `: ${progress.value.toLocaleString("en")} steps`}</span>
        <button onClick={cancel}>Cancel</button>
      </>
    );
  if (status.value === "cancelled")
    return (
      <>
        <span>Cancelled.</span>
        <button onClick={retry}>Analyse again</button>
      </>
    );
  if (!failure.value) return outcome.value && <Tally />;
  const { place, message } = failure.value;
  return (
    <span class="failure">
      <span class="badge bad" aria-hidden="true">
        !
      </span>{" "}
      {place && (
        <button class="link" onClick={() => (placeToReveal.value = place)}>
          Line {place.line}:
        </button>
      )}{" "}
      {message}
    </span>
  );
}

export function SourcePane() {
  const discard = () => {
    if (confirm("Delete this draft for good?")) discardDraft();
  };
  return (
    <section class="pane source" aria-label="Program and settings">
      <div class="bar">
        <select
          aria-label="Language"
          value={settings.value.language}
          onChange={(event) => changeSettings({ language: event.currentTarget.value as "c" })}
        >
          {choices.language.map((language) => (
            <option key={language} value={language}>
              {language === "c" ? "C" : "While"}
            </option>
          ))}
        </select>
        <SettingsBar settings={settings.value} onChange={changeSettings} />
      </div>
      <ProgramEditor />
      {example.value && <p class="about">{example.value.note}</p>}
      {draftId.value !== undefined && (
        <p class="about muted">
          Your draft is kept in this browser.{" "}
          <button class="link" onClick={discard}>
            Delete it
          </button>
        </p>
      )}
      <div class="status" role="status" data-state={status.value}>
        <Status />
      </div>
    </section>
  );
}
