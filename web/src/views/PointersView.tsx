import type { PointsToSet } from "kildall";
import { useMemo } from "preact/hooks";
import { Hint } from "../components/controls";
import { describeSettings } from "../model/document";
import { valuesAfter, type Outcome, type Point } from "../model/outcome";
import { Diagram } from "../pictures/Diagram";
import { layOut, maxDrawnEdges, textWidth, wrap, type Link } from "../pictures/layout";
import { versusOutcome } from "../state/analysis";
import { PointPicker } from "./PointPicker";

interface Arrow extends Link {
  class: string;
}

function arrowsOf(sets: PointsToSet[]): Arrow[] {
  return sets.flatMap(({ pointer, targets, must }) =>
    targets.map((target) => ({ from: pointer, to: target, label: must ? ["must"] : [], class: "" })),
  );
}

function PointsToGraph({ arrows }: { arrows: Arrow[] }) {
  const layout = useMemo(() => {
    const names = [...new Set(arrows.flatMap(({ from, to }) => [from, to]))];
    return layOut(
      names.map((id) => ({ id, width: textWidth(Math.min(id.length, 24)) + 20, height: 27 })),
      arrows,
      "LR",
    );
  }, [JSON.stringify(arrows)]);
  const nodes = layout.boxes.map((box) => {
    const targets = arrows.filter((arrow) => arrow.from === box.id && arrow.class === "").map(({ to }) => to);
    const description = targets.length > 0 ? `${box.id} points to ${targets.join(" or ")}` : box.id;
    return { ...box, lines: wrap(box.id, 24, 1), description, class: targets.length > 0 ? "" : "bottom" };
  });
  return <Diagram label="Points-to graph" size={layout} nodes={nodes} edges={layout.links} />;
}

export function PointersView({ result, at }: { result: Outcome; at: Point }) {
  const other = versusOutcome.value;
  const [own = [], theirs = []] = [result, other].map((outcome) =>
    arrowsOf((outcome && valuesAfter(outcome, null)(at)?.pointsTo) ?? []),
  );
  const known = new Set(own.map(({ from, to }) => `${from}\n${to}`));
  const extra = theirs
    .filter(({ from, to }) => !known.has(`${from}\n${to}`))
    .map((arrow) => ({ ...arrow, class: "extra" }));
  const arrows = [...own, ...extra];
  const isByPoint = [result, other].some(
    (outcome) => outcome?.settings.algorithm === "flow" || outcome?.settings.algorithm === "ideal",
  );
  return (
    <>
      {isByPoint ? (
        <div class="options">
          <PointPicker result={result} at={at} />
        </div>
      ) : (
        <Hint>One graph holds for the whole program.</Hint>
      )}
      {arrows.length === 0 && <Hint>Nothing points anywhere here.</Hint>}
      {arrows.length > maxDrawnEdges && (
        <Hint>There are {arrows.length} arrows, too many to draw here. Export them as DOT.</Hint>
      )}
      {arrows.length > 0 && arrows.length <= maxDrawnEdges && <PointsToGraph arrows={arrows} />}
      {other && (
        <ul class="legend">
          <li class="solid">{describeSettings(result.settings, other.settings)}</li>
          <li class="dashed line">only {describeSettings(other.settings, result.settings)}</li>
        </ul>
      )}
    </>
  );
}
