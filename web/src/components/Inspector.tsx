import type { ComponentType } from "preact";
import type { Settings } from "../model/document";
import type { View } from "../model/gallery";
import type { Outcome, Point } from "../model/outcome";
import { isStale, outcome } from "../state/analysis";
import { settings, view } from "../state/document";
import { selected } from "../state/stepper";
import { CompareView } from "../views/CompareView";
import { EquationsView } from "../views/EquationsView";
import { LatticeView } from "../views/LatticeView";
import { PointersView } from "../views/PointersView";
import { RegionView } from "../views/RegionView";
import { ResultsView } from "../views/ResultsView";
import { ScriptView } from "../views/ScriptView";
import { TableView } from "../views/TableView";
import { Tabs } from "./controls";

const viewsOf: Record<Settings["mode"], [View, ...View[]]> = {
  invariants: ["results", "region", "lattice", "equations", "compare"],
  dataflow: ["table", "results", "equations", "compare"],
  pointers: ["pointers", "results", "compare"],
  custom: ["script", "lattice", "equations"],
};

const names: Record<View, string> = {
  results: "Results",
  region: "Region",
  lattice: "Lattice",
  table: "Table",
  pointers: "Points-to",
  compare: "Compare",
  equations: "Equations",
  script: "Script",
};

const components: Record<Exclude<View, "script">, ComponentType<{ result: Outcome; at: Point }>> = {
  results: ResultsView,
  region: RegionView,
  lattice: LatticeView,
  table: TableView,
  pointers: PointersView,
  compare: CompareView,
  equations: EquationsView,
};

function Shown({ name }: { name: View }) {
  if (name === "script") return <ScriptView />;
  const Component = components[name];
  return outcome.value && selected.value ? <Component result={outcome.value} at={selected.value} /> : null;
}

export function Inspector() {
  const views = viewsOf[settings.value.mode];
  const shown = views.includes(view.value) ? view.value : views[0];
  return (
    <section
      class={`pane inspector${isStale.value && shown !== "script" ? " stale" : ""}`}
      aria-label="Views of the result"
    >
      <div class="bar">
        <Tabs
          label="View"
          panel="view"
          value={shown}
          options={views}
          names={names}
          onChange={(name) => (view.value = name)}
        />
      </div>
      <div id="view" class="view" role="tabpanel" aria-label={names[shown]} tabIndex={0}>
        <Shown name={shown} />
      </div>
    </section>
  );
}
