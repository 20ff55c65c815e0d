import type { Action } from "kildall";
import { useEffect } from "preact/hooks";
import { unknownOf, type Step } from "../model/outcome";
import { outcome } from "../state/analysis";
import { goTo, isPlaying, lineOf, move, position, shownFunction, step, stepCount, togglePlay } from "../state/stepper";
import { IconButton } from "./controls";

const actions: Record<Action, string> = {
  update: "← updated",
  join: "⊔ joined",
  widen: "∇ widened",
  narrow: "Δ narrowed",
  stable: "= unchanged",
  restart: "↺ restarted",
};

const keys: Partial<Record<string, () => void>> = {
  ArrowLeft: () => move(-1),
  ArrowRight: () => move(1),
  Home: () => goTo(0),
  End: () => goTo(Infinity),
  " ": togglePlay,
};

function onKeyDown(event: KeyboardEvent): void {
  const target = event.target instanceof Element ? event.target : null;
  const hasOwnUse = event.key === " " ? "button, summary, [role=button]" : "[type=range]";
  if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || stepCount.value === 0) return;
  if (target?.closest(`.cm-editor, select, input:not([type=range]), ${hasOwnUse}`) || !keys[event.key]) return;
  event.preventDefault();
  keys[event.key]?.();
}

function StepDetails({ step: { point, action, before, after, worklist }, line }: { step: Step; line: number }) {
  return (
    <dl>
      <div class="where">
        <dt>
          {unknownOf(point)}
          {line > 0 && `, line ${line}`}
        </dt>
        <dd>
          <span class={`action ${action}`}>{actions[action]}</span>
        </dd>
      </div>
      <div class="equation">
        <dt>Equation</dt>
        <dd>{shownFunction.value?.equations.find((equation) => equation.point === point)?.text}</dd>
      </div>
      <div class="old">
        <dt>Old value</dt>
        <dd>{before}</dd>
      </div>
      <div class="new">
        <dt>New value</dt>
        <dd>{after.text}</dd>
      </div>
      <div class="worklist">
        <dt>Worklist</dt>
        <dd>{worklist.map(unknownOf).join(" ") || "empty"}</dd>
      </div>
    </dl>
  );
}

function idleText(): string {
  const settings = outcome.value?.settings;
  if (!settings) return "";
  if (stepCount.value === 0)
    return settings.mode === "custom" ? "Run the script to step through it." : "This analysis has no steps to show.";
  if (position.value === 0) return "Every point starts at bottom.";
  const isAuto = settings.mode === "invariants" && settings.domain === "auto";
  return `This is the result. Press play, or use the ← and → keys, to see how ${isAuto ? "plain intervals begin; auto then goes further" : "the solver got here"}.`;
}

/** Marks the widenings and narrowings along the slider. */
function Ticks() {
  const maxTicks = 120;
  const ticks = (outcome.value?.steps ?? []).flatMap(({ action }, index) =>
    action === "widen" || action === "narrow" ? [{ action, index }] : [],
  );
  return (
    <div class="ticks" aria-hidden="true">
      {ticks.slice(0, maxTicks).map(({ action, index }) => (
        <span key={index} class={action} style={{ left: `${(100 * (index + 1)) / (stepCount.value + 1)}%` }}>
          {action === "widen" ? "∇" : "Δ"}
        </span>
      ))}
    </div>
  );
}

export function Stepper() {
  useEffect(() => {
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
  const [count, at] = [stepCount.value, position.value];
  const disabled = count === 0;
  const place = at === null ? `Result, after ${count} steps` : `Step ${at} of ${count}`;
  return (
    <section class="pane stepper" aria-label="Solver steps">
      <div class="transport">
        <IconButton icon="first" label="First step (Home)" disabled={disabled} onClick={() => goTo(0)} />
        <IconButton icon="back" label="Step back (←)" disabled={disabled} onClick={() => move(-1)} />
        <IconButton
          icon={isPlaying.value ? "pause" : "play"}
          label={isPlaying.value ? "Pause (Space)" : "Play (Space)"}
          class="primary"
          disabled={disabled}
          onClick={togglePlay}
        />
        <IconButton icon="forward" label="Step forward (→)" disabled={disabled} onClick={() => move(1)} />
        <IconButton icon="last" label="Result (End)" disabled={disabled} onClick={() => goTo(Infinity)} />
        <div class="scrubber">
          <Ticks />
          <input
            type="range"
            aria-label="Step"
            aria-valuetext={place}
            min={0}
            max={count + 1}
            value={at ?? count + 1}
            disabled={disabled}
            onInput={(event) => goTo(event.currentTarget.valueAsNumber)}
          />
        </div>
        <span class="place">{!disabled && place}</span>
      </div>
      <div class="step" tabIndex={0} aria-live={isPlaying.value ? "off" : "polite"}>
        {step.value ? <StepDetails step={step.value} line={lineOf(step.value)} /> : <p class="muted">{idleText()}</p>}
      </div>
    </section>
  );
}
