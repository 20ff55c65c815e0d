import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { CodeEditor } from "../editor/CodeEditor";
import { starterScript } from "../model/script";
import { runOwnLattice } from "../state/analysis";
import { current, edit, openings, origin } from "../state/document";

const runKey = Prec.high(
  keymap.of([
    {
      key: "Mod-Enter",
      run: () => {
        runOwnLattice();
        return true;
      },
    },
  ]),
);

export function ScriptView() {
  const { script } = current.value;
  return (
    <div class="script">
      <div class="options">
        <button class="primary" onClick={runOwnLattice}>
          Run
        </button>
        <span class="muted">
          {origin.value === "link" && script
            ? "This code came with a link. Read it before you run it."
            : "It runs only when you press Run or Ctrl+Enter."}
        </span>
      </div>
      <CodeEditor
        key={openings.value}
        text={script || starterScript}
        label="Your lattice, in JavaScript"
        language="javascript"
        extensions={runKey}
        onChange={(text) => edit({ script: text })}
      />
    </div>
  );
}
