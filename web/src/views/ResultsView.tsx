import { CutNote, Hint, maxRows } from "../components/controls";
import { placeToReveal } from "../editor/ProgramEditor";
import { symbols, type Outcome } from "../model/outcome";

const nothingFound = {
  invariants: "There is nothing to check here. Add an assert, a division or an array access.",
  dataflow: "Nothing follows from this analysis for this program.",
  pointers: "Ask a question with alias(p, q), or in C with __kildall_alias(p, q).",
  custom: "",
};

export function ResultsView({ result: { marks, notes, settings } }: { result: Outcome }) {
  const alarmsFirst = marks.toSorted((a, b) => Number(a.tone === "good") - Number(b.tone === "good"));
  return (
    <>
      {marks.length === 0 && <Hint>{nothingFound[settings.mode]}</Hint>}
      <ul class="marks">
        {(settings.mode === "invariants" ? alarmsFirst : marks)
          .slice(0, maxRows)
          .map(({ line, column, tone, label, message, details }, index) => (
            <li key={index}>
              <button onClick={() => (placeToReveal.value = { line, column })}>
                <span class={`badge ${tone}`} aria-hidden="true">
                  {symbols[tone]}
                </span>
                <span class="label">{label}</span>
                <span class="muted">line {line}</span>
                <span class="message">{message}</span>
                {details.map((detail) => (
                  <span key={detail} class="detail">
                    {detail}
                  </span>
                ))}
              </button>
            </li>
          ))}
      </ul>
      <CutNote total={marks.length} />
      {notes.map((note) => (
        <Hint key={note}>{note}</Hint>
      ))}
    </>
  );
}
