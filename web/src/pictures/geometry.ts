// The shadow of an invariant on the plane of two variables. Floating point is exact enough for a picture.
import type { Constraint } from "kildall";
import type { Vector } from "./layout";

export interface Window {
  min: Vector;
  max: Vector;
}

/** Σ factor · variable + constant ≤ 0, with the constant under the empty name. */
type Inequality = Map<string, number>;

function inequalitiesOf({ relation, terms, constant }: Constraint): Inequality[] {
  if (!terms || relation === "!=" || relation === "congruent") return [];
  const signed = (sign: number): Inequality =>
    new Map(terms.map(({ variable, factor }) => [variable, sign * Number(factor)])).set(
      "",
      sign * Number(constant) + (relation === "<" ? 1 : 0),
    );
  return relation === "==" ? [signed(1), signed(-1)] : [signed(1)];
}

/** Fourier and Motzkin's elimination. Dropping inequalities when there are too many only makes the region larger. */
function eliminate(system: Inequality[], variable: string): Inequality[] {
  const maxInequalities = 200;
  const factor = (row: Inequality, name = variable) => row.get(name) ?? 0;
  const result = system.filter((row) => factor(row) === 0);
  for (const upper of system.filter((row) => factor(row) > 0))
    for (const lower of system.filter((row) => factor(row) < 0)) {
      const names = [...new Set([...upper.keys(), ...lower.keys()])].filter((name) => name !== variable);
      if (result.length < maxInequalities)
        result.push(
          new Map(
            names.map((name) => [name, factor(upper, name) / factor(upper) - factor(lower, name) / factor(lower)]),
          ),
        );
    }
  return result;
}

function clip(polygon: Vector[], excess: (point: Vector) => number): Vector[] {
  const tolerance = 1e-7;
  return polygon.flatMap((point, index) => {
    const next = polygon[(index + 1) % polygon.length] ?? point;
    const [here, there] = [excess(point), excess(next)];
    const kept = here <= tolerance ? [point] : [];
    if (here <= tolerance === there <= tolerance) return kept;
    const share = here / (here - there);
    return [...kept, { x: point.x + share * (next.x - point.x), y: point.y + share * (next.y - point.y) }];
  });
}

export interface Region {
  polygon: Vector[];
  /** If congruences or disequalities leave holes: the integer points that remain, where they are few enough to draw. */
  grid: Vector[] | null;
}

export function regionOf(conjunction: Constraint[], x: string, y: string, { min, max }: Window): Region {
  let system = conjunction.flatMap(inequalitiesOf);
  for (const name of new Set(system.flatMap((row) => [...row.keys()])))
    if (![x, y, ""].includes(name)) system = eliminate(system, name);
  const sides = system.map(
    (row) => (point: Vector) => (row.get(x) ?? 0) * point.x + (row.get(y) ?? 0) * point.y + (row.get("") ?? 0),
  );
  const polygon = sides.reduce(clip, [min, { x: max.x, y: min.y }, max, { x: min.x, y: max.y }]);

  const holes = conjunction.filter(
    ({ relation, terms }) =>
      (relation === "!=" || relation === "congruent") &&
      terms?.every(({ variable }) => variable === x || variable === y),
  );
  const maxGrid = 2500;
  if (holes.length === 0 || (max.x - min.x) * (max.y - min.y) > maxGrid) return { polygon, grid: null };
  const admits = ({ terms = [], constant, modulus }: Constraint, point: Vector) => {
    const sum = terms.reduce(
      (total, { variable, factor }) => total + Number(factor) * (variable === x ? point.x : point.y),
      Number(constant),
    );
    return modulus === undefined ? sum !== 0 : sum % Number(modulus) === 0;
  };
  const grid = integersIn(min.x, max.x).flatMap((gridX) =>
    integersIn(min.y, max.y).map((gridY) => ({ x: gridX, y: gridY })),
  );
  return {
    polygon,
    grid: grid.filter(
      (point) => sides.every((side) => side(point) < 1e-7) && holes.every((hole) => admits(hole, point)),
    ),
  };
}

function integersIn(low: number, high: number, step = 1): number[] {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** A few round numbers between the two. */
export function ticksIn(low: number, high: number): number[] {
  const rough = Math.max(1, (high - low) / 7);
  const power = 10 ** Math.floor(Math.log10(rough));
  return integersIn(low, high, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
}

/** Room for the numbers, leaving out those (such as the limits of a C type) that would dwarf the rest. */
export function spanOf(numbers: number[]): [number, number] {
  const modest = numbers.filter((number) => Math.abs(number) < 1e6);
  if (modest.length === 0) return [-10, 10];
  const [low, high] = [modest.reduce((a, b) => Math.min(a, b)), modest.reduce((a, b) => Math.max(a, b))];
  const margin = Math.max(2.5, (high - low) * 0.2);
  return [low - margin, high + margin];
}
