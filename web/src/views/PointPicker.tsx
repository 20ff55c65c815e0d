import { Select } from "../components/controls";
import { functionNamed, unknownOf, type Outcome, type Point } from "../model/outcome";
import { select } from "../state/stepper";

export function PointPicker({ result, at }: { result: Outcome; at: Point }) {
  const graph = functionNamed(result, at.function)?.graph;
  if (!graph) return null;
  const maxPoints = 500;
  const points = [
    ...new Set([...graph.statements.slice(0, maxPoints).map(({ before }) => before), at.point, graph.exit]),
  ];
  const nameOf = (point: number) => {
    const { line, loopHead } = graph.points[point] ?? {};
    return `${point === graph.exit ? "the end" : `line ${line ?? 0}`}${loopHead ? ", loop" : ""} (${unknownOf(point)})`;
  };
  return (
    <Select
      label="At"
      value={String(at.point)}
      options={points.map(String)}
      names={Object.fromEntries(points.map((point) => [point, nameOf(point)]))}
      onChange={(point) => select({ function: at.function, point: Number(point) })}
    />
  );
}
