import { useRef } from "preact/hooks";
import { choices, type Document } from "../model/document";
import { examples } from "../model/gallery";
import { outcome } from "../state/analysis";
import { changeSettings, drafts, open, openFile, origin, settings, share, view } from "../state/document";
import { exportDot, exportJson, exportSvg } from "../state/exports";
import { isDark, toggleTheme } from "../state/theme";
import { IconButton, Popover, Tabs } from "./controls";

const modeNames = { invariants: "Invariants", dataflow: "Dataflow", pointers: "Pointers", custom: "Your lattice" };
const firstViews = { invariants: "results", dataflow: "table", pointers: "pointers", custom: "script" } as const;

function draftTitle(id: string, { source }: Document): string {
  const made = new Date(parseInt(id)).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
  });
  return `${made}: ${/\S.{0,23}/u.exec(source)?.[0] ?? "(empty)"}`;
}

function Picker() {
  return (
    <select
      class="picker"
      aria-label="Example or draft"
      value={origin.value}
      onChange={(event) => open(event.currentTarget.value)}
    >
      {origin.value === "link" && <option value="link">From a link</option>}
      {drafts.value.length > 0 && (
        <optgroup label="Your drafts">
          {drafts.value.map(({ id, document }) => (
            <option key={id} value={`draft:${id}`}>
              {draftTitle(id, document)}
            </option>
          ))}
        </optgroup>
      )}
      {[...new Set(examples.map(({ group }) => group))].map((group) => (
        <optgroup key={group} label={group}>
          {examples
            .filter((example) => example.group === group)
            .map(({ file, title }) => (
              <option key={file} value={`example:${file}`}>
                {title}
              </option>
            ))}
        </optgroup>
      ))}
    </select>
  );
}

export function Header() {
  const chooser = useRef<HTMLInputElement>(null);
  const openChosen = () => {
    const file = chooser.current?.files?.[0];
    if (file) void openFile(file);
    if (chooser.current) chooser.current.value = "";
  };
  return (
    <header>
      <h1>
        <img src="./icon.svg" alt="" /> Kildall
      </h1>
      <Picker />
      <Tabs
        label="Kind of analysis"
        panel="workspace"
        value={settings.value.mode}
        options={choices.mode}
        names={modeNames}
        onChange={(mode) => {
          changeSettings({ mode });
          view.value = firstViews[mode];
        }}
      />
      <div class="actions">
        <input ref={chooser} type="file" hidden onChange={openChosen} />
        <button onClick={() => chooser.current?.click()}>Open</button>
        <Popover label="Export" class="menu">
          <button onClick={() => exportSvg("graph")}>Control-flow graph as SVG</button>
          <button onClick={() => exportSvg("inspector")}>Picture as SVG</button>
          <button disabled={!outcome.value} onClick={exportDot}>
            Graph as DOT
          </button>
          <button disabled={!outcome.value} onClick={exportJson}>
            Results as JSON
          </button>
        </Popover>
        <button class="primary" onClick={() => void share()}>
          Share
        </button>
        <IconButton
          icon={isDark.value ? "sun" : "moon"}
          label={isDark.value ? "Light theme" : "Dark theme"}
          onClick={toggleTheme}
        />
      </div>
    </header>
  );
}
