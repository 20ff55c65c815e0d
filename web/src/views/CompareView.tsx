import { CutNote, Hint, maxRows } from "../components/controls";
import { SettingsBar } from "../components/SettingsBar";
import { describeSettings, type Settings } from "../model/document";
import { linePoints, partsOf, symbols, valuesAfter, type Mark, type Outcome } from "../model/outcome";
import { versusFailure, versusOutcome } from "../state/analysis";
import { current, edit } from "../state/document";

function suggestionsFor({ mode, domain, solver, algorithm }: Settings): [string, Partial<Settings>][] {
  if (mode === "pointers")
    return (["flow", "andersen", "steensgaard"] as const)
      .filter((other) => other !== algorithm)
      .map((other) => [other, { algorithm: other }]);
  const otherSolver: [string, Partial<Settings>] =
    solver === "mop" ? ["a fixpoint (MFP)", { solver: "wto" }] : ["all paths (MOP)", { solver: "mop" }];
  if (mode === "dataflow") return [otherSolver];
  const others = ["interval", "octagon", "polyhedra"].filter((other) => other !== domain);
  return [...others.map((other): [string, Partial<Settings>] => [other, { domain: other }]), otherSolver];
}

interface Side {
  text: string;
  marks: Mark[];
}

/** Marks the conjuncts or facts that the other side lacks. */
function Cell({ side, other }: { side: Side; other: Side }) {
  const coreOf = (part: string) => part.replace(/^\{|(\}|,| ∧| ∨) ?$/g, "");
  const theirs = new Set(partsOf(other.text).map(coreOf));
  return (
    <td>
      {partsOf(side.text).map((part, index) => (
        <span key={index} class="conjunct">
          {theirs.has(coreOf(part)) ? part : <mark>{part}</mark>}
        </span>
      ))}
      {side.marks.map(({ tone, label }, index) => (
        <span key={index} class="verdict">
          <span class={`badge ${tone}`} aria-hidden="true">
            {symbols[tone]}
          </span>{" "}
          {label}
        </span>
      ))}
    </td>
  );
}

function Differences({ left, right }: { left: Outcome; right: Outcome }) {
  const points = linePoints(left);
  const sidesOf = (outcome: Outcome): Side[] => {
    const valueOf = valuesAfter(outcome, null);
    return points.slice(0, maxRows).map((point) => ({
      text: valueOf(point)?.text ?? "",
      marks: outcome.marks.filter(({ line }) => line === point.line && !point.isExit),
    }));
  };
  const summary = ({ text, marks }: Side) => [text, ...marks.map(({ label }) => label)].join();
  const rights = sidesOf(right);
  const rows = sidesOf(left).map((mine, index) => {
    const theirs = rights[index] ?? mine;
    return { point: points[index], mine, theirs, differs: summary(mine) !== summary(theirs) };
  });
  const count = rows.filter(({ differs }) => differs).length;
  return (
    <>
      <table class="comparison">
        <caption>
          {count === 0
            ? "They agree on every line."
            : `They differ on ${count} ${count === 1 ? "line" : "lines"}, marked ≠.`}
        </caption>
        <thead>
          <tr>
            <th scope="col">Line</th>
            <th scope="col">{describeSettings(left.settings, right.settings)}</th>
            <th scope="col">{describeSettings(right.settings, left.settings)}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ point, mine, theirs, differs }, index) => (
            <tr key={index} class={differs ? "differs" : undefined}>
              <th scope="row">
                {point?.isExit ? "end" : point?.line}
                {differs && " ≠"}
              </th>
              <Cell side={mine} other={theirs} />
              <Cell side={theirs} other={mine} />
            </tr>
          ))}
        </tbody>
      </table>
      <CutNote total={points.length} />
    </>
  );
}

export function CompareView({ result }: { result: Outcome }) {
  const { settings, versus } = current.value;
  if (!versus)
    return (
      <>
        <Hint>Put a second analysis beside this one, and then change it as you like.</Hint>
        <div class="options">
          {suggestionsFor(settings).map(([name, change]) => (
            <button key={name} onClick={() => edit({ versus: { ...settings, ...change } })}>
              Compare with {name}
            </button>
          ))}
        </div>
      </>
    );
  return (
    <>
      <div class="options versus" role="group" aria-label="The settings to compare with">
        <SettingsBar
          settings={{ ...versus, mode: settings.mode }}
          onChange={(change) => edit({ versus: { ...versus, ...change } })}
        />
        <button onClick={() => edit({ versus: null })}>Stop comparing</button>
      </div>
      {versusFailure.value && <p class="hint failure">{versusFailure.value.message}</p>}
      {versusOutcome.value && <Differences left={result} right={versusOutcome.value} />}
    </>
  );
}
