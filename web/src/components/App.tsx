import { notice } from "../state/document";
import { IconButton } from "./controls";
import { GraphPane } from "./GraphPane";
import { Header } from "./Header";
import { Inspector } from "./Inspector";
import { SourcePane } from "./SourcePane";
import { Stepper } from "./Stepper";

function Notice() {
  return (
    <div class="notices" role="alert">
      {notice.value && (
        <p class={notice.value.isError ? "notice error" : "notice"}>
          {notice.value.text}
          <IconButton icon="close" label="Dismiss" onClick={() => (notice.value = null)} />
        </p>
      )}
    </div>
  );
}

export function App() {
  return (
    <>
      <Header />
      <main id="workspace">
        <SourcePane />
        <GraphPane />
        <Inspector />
        <Stepper />
        <Notice />
      </main>
    </>
  );
}
