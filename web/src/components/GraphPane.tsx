import { useMemo } from "preact/hooks";
import { unknownOf, type FunctionOutcome, type Outcome } from "../model/outcome";
import { Diagram, type DiagramEdge, type DiagramNode } from "../pictures/Diagram";
import { layOut, maxDrawnEdges, textWidth, wrap, type Link } from "../pictures/layout";
import { isStale, outcome } from "../state/analysis";
import { select, selected, shownFunction, step, valueAt } from "../state/stepper";
import { Hint, Select } from "./controls";

const maxColumns = 21;
const maxLines = 4;

/** Unseen links that put what follows a loop below its body, as in the source, rather than beside it. */
function orderingLinks({ points, edges, exit }: FunctionOutcome["graph"]): Link[] {
  const lineOf = (point: number) => (point === exit ? Infinity : (points[point]?.line ?? 0));
  return edges
    .filter(({ from, to }) => points[to]?.loopHead && lineOf(from) > lineOf(to))
    .flatMap((back) =>
      edges
        .filter(({ from, to }) => from === back.to && lineOf(to) > lineOf(back.from))
        .map(({ to }) => ({ from: String(back.from), to: String(to), label: [], isHidden: true })),
    );
}

/** Each box has room for the longest value that it will ever show, so that stepping moves nothing. */
function shapeOf({ steps }: Outcome, { graph, values }: FunctionOutcome) {
  const longest = graph.points.map((_, point) => values[point]?.text ?? "");
  for (const { function: name, point, after } of steps)
    if (name === graph.name && after.text.length > (longest[point]?.length ?? 0)) longest[point] = after.text;
  const used = new Set([graph.entry, graph.exit, ...graph.edges.flatMap(({ from, to }) => [from, to])]);
  const boxes = [...used].map((point) => {
    const lines = wrap(longest[point] ?? "", maxColumns, maxLines);
    const columns = Math.max(...lines.map(({ length }) => length)) + (lines.length > 1 ? 2 : 0);
    return {
      id: String(point),
      width: textWidth(columns + unknownOf(point).length + 1) + 22,
      height: 12 + 15 * Math.max(1, lines.length),
    };
  });
  const links: Link[] = graph.edges.map(({ from, to, operation }) => ({
    from: String(from),
    to: String(to),
    label: operation === "skip" ? [] : wrap(operation.replace(/^assume (.*)/, "[$1]"), 16, 2),
  }));
  links.push(...orderingLinks(graph));
  return { boxes, links };
}

function FlowGraph({ result, shown }: { result: Outcome; shown: FunctionOutcome }) {
  const { graph } = shown;
  const shape = useMemo(() => shapeOf(result, shown), [result, shown]);
  const layout = useMemo(() => layOut(shape.boxes, shape.links, "TB"), [JSON.stringify(shape)]);
  const active = step.value?.function === graph.name ? step.value : undefined;
  const picked = selected.value?.function === graph.name ? selected.value.point : undefined;

  const nodes = layout.boxes.map((box): DiagramNode => {
    const point = Number(box.id);
    const text = valueAt.value({ function: graph.name, point })?.text ?? "";
    const { line = 0, loopHead = false } = graph.points[point] ?? {};
    const classes = {
      head: loopHead,
      active: point === active?.point,
      waiting: active?.worklist.includes(point),
      bottom: text === "⊥",
    };
    return {
      ...box,
      tag: unknownOf(point),
      lines: wrap(
        text,
        Math.round((box.width - 22) / textWidth(1)) - unknownOf(point).length - 1,
        (box.height - 12) / 15,
      ),
      description: `${unknownOf(point)}, ${point === graph.exit ? "exit" : `line ${line}`}${loopHead ? ", loop head" : ""}: ${text}`,
      class: Object.entries(classes)
        .flatMap(([name, applies]) => (applies ? [name] : []))
        .join(" "),
    };
  });
  const edges = layout.links.map((link): DiagramEdge => ({
    ...link,
    class: Number(result.isBackward ? link.from : link.to) === active?.point ? "active" : "",
  }));
  return (
    <Diagram
      key={graph.name}
      label={`Control-flow graph of ${graph.name}`}
      size={layout}
      nodes={nodes}
      edges={edges}
      selected={picked?.toString()}
      focus={(active?.point ?? picked)?.toString()}
      onSelect={(id) => select({ function: graph.name, point: Number(id) })}
    />
  );
}

export function GraphPane() {
  const [result, shown] = [outcome.value, shownFunction.value];
  const names = result?.functions.map(({ graph }) => graph.name) ?? [];
  return (
    <section class={`pane graph${isStale.value ? " stale" : ""}`} aria-label="Control flow">
      <div class="bar">
        <h2>Control flow</h2>
        {shown && names.length > 1 && (
          <Select
            label="Function"
            value={shown.graph.name}
            options={names}
            onChange={(name) => select({ function: name, point: 0 })}
          />
        )}
      </div>
      {result &&
        shown &&
        (shown.graph.edges.length <= maxDrawnEdges ? (
          <FlowGraph result={result} shown={shown} />
        ) : (
          <Hint>This function has {shown.graph.edges.length} edges, too many to draw here. Export it as DOT.</Hint>
        ))}
    </section>
  );
}
