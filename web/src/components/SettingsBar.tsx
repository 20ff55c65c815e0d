import { choices, type Choice, type Settings } from "../model/document";
import { Popover, Select } from "./controls";
import { DomainBuilder } from "./DomainBuilder";

const names = {
  wto: "Weak topological order",
  worklist: "Worklist",
  "round-robin": "Round-robin",
  kleene: "Kleene iteration",
  mop: "All paths (MOP)",
  rpo: "Reverse postorder",
  fifo: "First in, first out",
  lifo: "Last in, first out",
  live: "Live variables",
  reaching: "Reaching definitions",
  available: "Available expressions",
  busy: "Very busy expressions",
  exposed: "Upwards-exposed uses",
  copies: "Copy propagation",
  constants: "Constant propagation",
  redundancy: "Lazy code motion",
  flow: "Flow-sensitive",
  andersen: "Andersen",
  steensgaard: "Steensgaard",
  ideal: "Ideal (all runs)",
};

interface Props {
  settings: Settings;
  onChange: (change: Partial<Settings>) => void;
}

export function SettingsBar({ settings, onChange }: Props) {
  const { mode } = settings;
  const select = (name: Choice, label: string) => (
    <Select<string>
      label={label}
      value={settings[name]}
      options={choices[name]}
      names={names}
      onChange={(value) => onChange({ [name]: value })}
    />
  );
  const text = (name: "domain" | "thresholds", label: string) => (
    <label class={`field ${name}`}>
      <span>{label}</span>
      <input
        value={settings[name]}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onInput={(event) => onChange({ [name]: event.currentTarget.value })}
      />
    </label>
  );
  const count = (name: "delay" | "narrowing", label: string) => (
    <label class="field">
      <span>{label}</span>
      <input
        type="number"
        min={0}
        value={settings[name]}
        onInput={({ currentTarget }) => currentTarget.value && onChange({ [name]: currentTarget.valueAsNumber })}
      />
    </label>
  );
  const widens = mode === "invariants" || mode === "custom";

  return (
    <div class="settings">
      {mode === "invariants" && (
        <>
          {text("domain", "Domain")}
          <Popover label="Build" class="wide">
            <DomainBuilder expression={settings.domain} onChange={(domain) => onChange({ domain })} />
          </Popover>
        </>
      )}
      {mode === "dataflow" && select("analysis", "Analysis")}
      {mode === "pointers" && select("algorithm", "Algorithm")}
      {mode === "pointers" && select("fields", "Fields")}
      {(mode !== "pointers" || settings.algorithm === "flow") && (
        <Popover label="Solver" class="form">
          {select("solver", "Strategy")}
          {settings.solver === "worklist" && select("worklist", "Order")}
          {widens && select("widening", "Widening")}
          {widens && count("delay", "Joins before widening")}
          {mode === "invariants" && text("thresholds", "Thresholds")}
          {widens && count("narrowing", "Narrowing passes")}
        </Popover>
      )}
    </div>
  );
}
