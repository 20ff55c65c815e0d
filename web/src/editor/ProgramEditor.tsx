import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorView, hoverTooltip } from "@codemirror/view";
import { computed, effect, signal } from "@preact/signals";
import { linePoints } from "../model/outcome";
import { failure, isStale, outcome } from "../state/analysis";
import { current, edit, openings, settings } from "../state/document";
import { lineOf, select, selected, step, valueAt } from "../state/stepper";
import { annotate, annotations, offsetOf, rangeAt } from "./annotations";
import { CodeEditor } from "./CodeEditor";

/** Set it to put the cursor there. */
export const placeToReveal = signal<{ line: number; column: number } | null>(null);

const points = computed(() => (outcome.value ? linePoints(outcome.value) : []));
const pointOnLine = (line: number) => points.peek().find((point) => point.line === line);

const valueOnHover = hoverTooltip((view, position) => {
  const word = view.state.wordAt(position);
  const point = pointOnLine(view.state.doc.lineAt(position).number);
  if (!word || !point) return null;
  const name = view.state.sliceDoc(word.from, word.to);
  const invariant = valueAt.peek()(point)?.invariant;
  const value = invariant?.values.find(({ variable }) => variable === name);
  if (!invariant || !value) return null;
  const relations =
    invariant.cases.length === 1
      ? invariant.cases
          .flat()
          .filter(({ terms = [] }) => terms.length > 1 && terms.some(({ variable }) => variable === name))
      : [];
  const dom = document.createElement("div");
  dom.className = "hover";
  dom.textContent = [`${name}: ${value.text}`, ...relations.map(({ text }) => text)].join("\n");
  return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) };
});

const followCursor = EditorView.updateListener.of((update) => {
  if (!update.selectionSet || update.docChanged) return;
  const point = pointOnLine(update.state.doc.lineAt(update.state.selection.main.head).number);
  if (point) select({ function: point.function, point: point.point });
});

function drawResults(view: EditorView): void {
  const [result, active, valueOf] = [outcome.value, step.value, valueAt.value];
  const highlightedLine = lineOf(active ?? selected.value);
  const values = points.value.flatMap((point) => {
    const value = valueOf(point);
    const isActive = point.function === active?.function && point.point === active.point;
    return value?.text ? [{ line: point.line, text: value.text, isExit: point.isExit ?? false, isActive }] : [];
  });
  if (result && result.source !== current.peek().source) return;
  view.dispatch({ effects: annotate.of({ values, marks: result?.marks ?? [], highlightedLine }) });
  if (!view.hasFocus && highlightedLine > 0) keepInSight(view, highlightedLine);
}

/** Scrolls the editor alone, never the page. */
function keepInSight(view: EditorView, line: number): void {
  const { top, bottom } = view.lineBlockAt(offsetOf(view.state.doc, line, 1));
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 3;
}

function underlineProblems(view: EditorView): void {
  const text = view.state.doc;
  const diagnostics: Diagnostic[] = [];
  if (failure.value?.place) {
    const { place, message } = failure.value;
    diagnostics.push({ ...rangeAt(text, place.line, place.column), severity: "error", message });
  } else if (outcome.value?.source === current.peek().source) {
    for (const { line, column, tone, message, details } of outcome.value.marks)
      if (tone === "bad" || tone === "warning")
        diagnostics.push({
          ...rangeAt(text, line, column),
          severity: tone === "bad" ? "error" : "warning",
          message: [message, ...details].join("\n"),
        });
  }
  view.dispatch(setDiagnostics(view.state, diagnostics));
}

function connect(view: EditorView): () => void {
  const stops = [
    effect(() => drawResults(view)),
    effect(() => underlineProblems(view)),
    effect(() => {
      const place = placeToReveal.value;
      if (!place) return;
      placeToReveal.value = null;
      view.dispatch({
        selection: { anchor: offsetOf(view.state.doc, place.line, place.column) },
        scrollIntoView: true,
      });
      view.focus();
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

export function ProgramEditor() {
  return (
    <div class={isStale.value ? "program stale" : "program"}>
      <CodeEditor
        key={openings.value}
        text={current.peek().source}
        label="Program"
        language={settings.value.language}
        extensions={[annotations, valueOnHover, followCursor]}
        onChange={(source) => edit({ source })}
        connect={connect}
      />
    </div>
  );
}
