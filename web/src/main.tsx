import { render } from "preact";
import { App } from "./components/App";
import { startAnalysing } from "./state/analysis";
import { openFile, openLink, restore } from "./state/document";
import { startStepper } from "./state/stepper";
import { startTheme } from "./state/theme";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/editor.css";
import "./styles/views.css";
import "./styles/pictures.css";

// A dropped file is opened, rather than pasted into the editor or shown by the browser.
function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  const file = event.dataTransfer.files[0];
  if (event.type === "drop" && file) void openFile(file);
}

startTheme();
await restore();
startAnalysing();
startStepper();
addEventListener("hashchange", () => void openLink());
addEventListener("dragover", onDrag, { capture: true });
addEventListener("drop", onDrag, { capture: true });
render(<App />, document.getElementById("app") ?? document.body);
