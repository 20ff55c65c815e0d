// The place in the solver's trace, and the point that the pictures are about.
import { batch, computed, effect, signal } from "@preact/signals";
import { functionNamed, mostTellingPoint, valuesAfter, type Point, type ValueAt } from "../model/outcome";
import { outcome } from "./analysis";
import { openings } from "./document";

const playInterval = 650; // milliseconds

/** The number of steps taken; null when the result is shown. */
export const position = signal<number | null>(null);
export const isPlaying = signal(false);
const picked = signal<Point | null>(null);

export const stepCount = computed(() => outcome.value?.steps.length ?? 0);
export const step = computed(() => (position.value ? outcome.value?.steps[position.value - 1] : undefined));
export const valueAt = computed<ValueAt>(() =>
  outcome.value ? valuesAfter(outcome.value, position.value) : () => undefined,
);

export const selected = computed(() => {
  if (!outcome.value) return undefined;
  const stillExists =
    picked.value && functionNamed(outcome.value, picked.value.function)?.graph.points[picked.value.point];
  return stillExists && picked.value ? picked.value : mostTellingPoint(outcome.value);
});

/** The function of the current step, or else of the selected point. */
export const shownFunction = computed(() => {
  const name = (step.value ?? selected.value)?.function;
  return outcome.value && name !== undefined ? functionNamed(outcome.value, name) : undefined;
});

export function lineOf(at: Point | undefined): number {
  return (at && outcome.value && functionNamed(outcome.value, at.function)?.graph.points[at.point]?.line) ?? 0;
}

export function select(point: Point): void {
  if (point.function !== picked.value?.function || point.point !== picked.value.point) picked.value = point;
}

/** Past the last step comes the result. */
export function goTo(count: number): void {
  position.value = count > stepCount.value ? null : Math.max(0, count);
}

export function move(by: number): void {
  goTo((position.value ?? stepCount.value + 1) + by);
}

export function togglePlay(): void {
  batch(() => {
    if (!isPlaying.value && position.value === null) position.value = 0;
    isPlaying.value = !isPlaying.value;
  });
}

export function startStepper(): void {
  outcome.subscribe(() => batch(() => ([position.value, isPlaying.value] = [null, false])));
  openings.subscribe(() => (picked.value = null));
  effect(() => {
    if (!isPlaying.value) return;
    const timer = setInterval(() => {
      move(1);
      if (position.value === null) isPlaying.value = false;
    }, playInterval);
    return () => clearInterval(timer);
  });
}
