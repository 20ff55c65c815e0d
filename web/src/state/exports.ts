import { analyzeOptions, dataflowOptions, pointsToOptions, programOptions } from "../model/compute";
import { download, standaloneSvg } from "../model/files";
import type { Outcome } from "../model/outcome";
import { outcome, worker } from "./analysis";
import { notice, reportFailure } from "./document";

function dotOf({ source, settings }: Outcome): Promise<string> {
  const format = "dot";
  switch (settings.mode) {
    case "invariants":
      return worker.render("analyze", source, { ...analyzeOptions(settings), format });
    case "dataflow":
      return worker.render("dataflow", source, { ...dataflowOptions(settings), format });
    case "pointers":
      return worker.render("points-to", source, { ...pointsToOptions(settings), format });
    case "custom":
      return worker.render("cfg", source, { ...programOptions(settings), format });
  }
}

export function exportDot(): void {
  if (!outcome.value) return;
  dotOf(outcome.value).then(
    (dot) => download("kildall.dot", "text/vnd.graphviz", dot),
    (error: unknown) => reportFailure("The graph cannot be exported", error),
  );
}

export function exportJson(): void {
  download("kildall.json", "application/json", JSON.stringify(outcome.value?.report ?? null, null, 2));
}

export function exportSvg(pane: "graph" | "inspector"): void {
  const picture = document.querySelector<SVGSVGElement>(`.${pane} svg.picture`);
  if (picture)
    download(`kildall-${pane === "graph" ? "graph" : "picture"}.svg`, "image/svg+xml", standaloneSvg(picture));
  else
    notice.value = { text: "There is no picture to export. Open Region, Lattice or Points-to first.", isError: true };
}
