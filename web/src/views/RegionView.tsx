import type { Invariant } from "kildall";
import { useMemo, useState } from "preact/hooks";
import { Hint, Select } from "../components/controls";
import { describeSettings } from "../model/document";
import { valuesAfter, type Outcome, type Point } from "../model/outcome";
import { spanOf } from "../pictures/geometry";
import { RegionPlot } from "../pictures/RegionPlot";
import { samples, versusOutcome } from "../state/analysis";
import { valueAt } from "../state/stepper";
import { PointPicker } from "./PointPicker";

/** All that the point ever holds, so that the axes stay still while one steps. */
export function historyAt(result: Outcome, at: Point): Invariant[] {
  const steps = result.steps.filter((step) => step.function === at.function && step.point === at.point);
  return [valuesAfter(result, null)(at), ...steps.map(({ after }) => after)].flatMap((value) => value?.invariant ?? []);
}

/** Those that relations mention come first, and then those that vary. */
export function variablesIn(history: Invariant[]): string[] {
  const related = (history[0]?.cases.flat() ?? []).flatMap(({ terms = [] }) => (terms.length > 1 ? terms : []));
  const values = history.flatMap((invariant) => invariant.values);
  const varying = values.filter(({ min, max, modulus }) => min !== max || modulus !== undefined);
  return [...new Set([...related, ...varying, ...values].map(({ variable }) => variable))];
}

export function RegionView({ result, at }: { result: Outcome; at: Point }) {
  const [wanted, setWanted] = useState<{ x?: string; y?: string }>({});
  const history = useMemo(() => historyAt(result, at), [result, at.function, at.point]);
  const variables = variablesIn(history);
  const x = variables.find((name) => name === wanted.x) ?? variables[0];
  const y = variables.find((name) => name === wanted.y && name !== x) ?? variables.find((name) => name !== x);
  if (x === undefined || y === undefined)
    return (
      <>
        <div class="options">
          <PointPicker result={result} at={at} />
        </div>
        <Hint>A region needs two variables, and fewer are known here. Pick a later point.</Hint>
      </>
    );

  const states = samples.value.filter((state) => state.function === at.function && state.point === at.point);
  const seen = states
    .map(({ values }) => ({ x: Number(values[x]), y: Number(values[y]) }))
    .filter((dot) => Number.isFinite(dot.x + dot.y));
  const dots = [...new Map(seen.map((dot) => [`${dot.x} ${dot.y}`, dot])).values()].slice(0, 600);
  const span = (name: string, axis: "x" | "y") =>
    spanOf([
      ...history.flatMap(({ values }) =>
        values.filter(({ variable }) => variable === name).flatMap(({ min, max }) => [Number(min), Number(max)]),
      ),
      ...dots.map((dot) => dot[axis]),
    ]);
  const [[minX, maxX], [minY, maxY]] = [span(x, "x"), span(y, "y")];
  const value = valueAt.value(at);
  const other = versusOutcome.value;

  return (
    <>
      <div class="options">
        <PointPicker result={result} at={at} />
        <Select
          label="Across"
          value={x}
          options={variables}
          onChange={(name) => setWanted({ x: name, y: name === y ? x : y })}
        />
        <Select
          label="Up"
          value={y}
          options={variables}
          onChange={(name) => setWanted({ x: name === x ? y : x, y: name })}
        />
      </div>
      <RegionPlot
        x={x}
        y={y}
        window={{ min: { x: minX, y: minY }, max: { x: maxX, y: maxY } }}
        invariant={value?.invariant}
        other={other ? valuesAfter(other, null)(at)?.invariant : undefined}
        dots={dots}
      />
      <p class="formula">{value?.text}</p>
      <ul class="legend">
        <li class="area">{describeSettings(result.settings, other?.settings ?? result.settings)}</li>
        {other && <li class="dashed">{describeSettings(other.settings, result.settings)}</li>}
        <li class="dots">states of real runs</li>
      </ul>
    </>
  );
}
