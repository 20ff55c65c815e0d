import { CutNote, Hint, maxRows } from "../components/controls";
import type { Outcome } from "../model/outcome";
import { selected, shownFunction, step } from "../state/stepper";

export function EquationsView({ result: { settings } }: { result: Outcome }) {
  const { graph, equations = [] } = shownFunction.value ?? {};
  if (equations.length === 0) return <Hint>Nothing was solved for this function.</Hint>;
  const widens = settings.mode === "invariants" && settings.widening === "standard" && settings.solver !== "mop";
  return (
    <>
      <table class="equations">
        <thead>
          <tr>
            <th scope="col">Line</th>
            <th scope="col">Equation</th>
          </tr>
        </thead>
        <tbody>
          {equations.slice(0, maxRows).map(({ point, text, loopHead }) => (
            <tr key={point} aria-current={point === (step.value ?? selected.value)?.point}>
              <th scope="row">{graph?.points[point]?.line || ""}</th>
              <td>
                {text} {loopHead && <span class="action widen">{widens ? "∇ widening point" : "loop head"}</span>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <CutNote total={equations.length} />
    </>
  );
}
