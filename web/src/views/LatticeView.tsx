import { Hint } from "../components/controls";
import { leavesOf, parseDomain } from "../model/domain-tree";
import { valuesAfter, type Outcome, type Point } from "../model/outcome";
import { diagramOf, hasDiagram, type LitHasse } from "../pictures/finite-domains";
import { HasseDiagram } from "../pictures/HasseDiagram";
import { valueAt } from "../state/stepper";
import { PointPicker } from "./PointPicker";
import { historyAt, variablesIn } from "./RegionView";

const maxVariables = 12;
const maxElements = 64;

function diagramsAt(result: Outcome, at: Point): [string, LitHasse][] | undefined {
  const value = valueAt.value(at);
  const { diagram } = result;
  if (result.settings.mode === "custom") {
    if (!diagram || diagram.elements.length > maxElements) return undefined;
    const bottom = diagram.elements.find((element) => diagram.covers.every(({ upper }) => upper !== element));
    const names = Object.keys(valuesAfter(result, null)(at)?.elements ?? {}).sort();
    const lit = new Map(Object.entries(value?.elements ?? {}));
    return names
      .slice(0, maxVariables)
      .map((name) => [name, { ...diagram, title: "of your script", lit: lit.get(name) ?? bottom }]);
  }
  const tree = parseDomain(result.settings.domain);
  const finite = [...new Set(tree ? leavesOf(tree) : [])].filter(hasDiagram);
  if (finite.length === 0) return undefined;
  const names = variablesIn(historyAt(result, at)).sort().slice(0, maxVariables);
  return names.flatMap((name) =>
    finite.map((domain): [string, LitHasse] => [name, diagramOf(domain, value?.invariant, name)]),
  );
}

export function LatticeView({ result, at }: { result: Outcome; at: Point }) {
  const diagrams = diagramsAt(result, at);
  if (!diagrams)
    return result.settings.mode === "custom" ? (
      <Hint>Return a finiteLattice of up to {maxElements} elements as “diagram” from the script, and run it.</Hint>
    ) : (
      <Hint>This lattice is too large to draw. Try sign, xsign, zero, parity or const, alone or in a product.</Hint>
    );
  return (
    <>
      <div class="options">
        <PointPicker result={result} at={at} />
      </div>
      {diagrams.length === 0 && <Hint>No variable has a value here yet. Pick a later point.</Hint>}
      <div class="diagrams">
        {diagrams.map(([variable, diagram]) => (
          <HasseDiagram key={`${variable} ${diagram.title}`} diagram={diagram} variable={variable} />
        ))}
      </div>
    </>
  );
}
