// What a draft or a link holds. Both must open in every later release, so fields may be added but never changed.

export const choices = {
  mode: ["invariants", "dataflow", "pointers", "custom"],
  language: ["while", "c"],
  solver: ["wto", "worklist", "round-robin", "kleene", "mop"],
  worklist: ["rpo", "fifo", "lifo"],
  widening: ["standard", "none"],
  analysis: ["live", "reaching", "available", "busy", "exposed", "copies", "constants", "redundancy"],
  by: ["statement", "block"],
  algorithm: ["flow", "andersen", "steensgaard", "ideal"],
  fields: ["on", "off"],
} as const;
export type Choice = keyof typeof choices;

export type Settings = { [Name in Choice]: (typeof choices)[Name][number] } & {
  domain: string;
  delay: number;
  narrowing: number;
  /** "auto", "none", or numbers with commas between. */
  thresholds: string;
};

export const defaultSettings: Settings = {
  mode: "invariants",
  language: "while",
  solver: "wto",
  worklist: "rpo",
  widening: "standard",
  analysis: "live",
  by: "statement",
  algorithm: "flow",
  fields: "on",
  domain: "interval",
  delay: 1,
  narrowing: 2,
  thresholds: "auto",
};

export interface Document {
  source: string;
  settings: Settings;
  /** The settings to compare with. Their mode and language are those of `settings`. */
  versus: Settings | null;
  /** The user's own lattice. It is only text until they ask to run it. */
  script: string;
}

const version = 1;

export function serialise(document: Document): string {
  return JSON.stringify({ version, ...document });
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function readSettings(stored: unknown): Settings {
  if (!isRecord(stored)) throw new Error("it has no settings");
  const settings: Record<string, unknown> = {};
  for (const [name, fallback] of Object.entries(defaultSettings)) {
    const value = stored[name] ?? fallback;
    const allowed = (choices as Partial<Record<string, readonly unknown[]>>)[name];
    if (typeof value !== typeof fallback || allowed?.includes(value) === false)
      throw new Error(`its setting "${name}" is not one that this page knows`);
    settings[name] = value;
  }
  return settings as Settings;
}

/** Throws an error whose message completes "cannot be opened: ". */
export function deserialise(text: string): Document {
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    throw new Error("it is damaged");
  }
  if (!isRecord(stored) || typeof stored.source !== "string") throw new Error("it holds no program");
  if (stored.version !== version) throw new Error("it was made by a newer release of the playground");
  return {
    source: stored.source,
    settings: readSettings(stored.settings),
    versus: stored.versus ? readSettings(stored.versus) : null,
    script: typeof stored.script === "string" ? stored.script : "",
  };
}

/** A few words that tell these settings from `other`. */
export function describeSettings(settings: Settings, other: Settings): string {
  const main = settings.mode === "dataflow" ? "analysis" : settings.mode === "pointers" ? "algorithm" : "domain";
  const details = (["solver", "worklist", "widening", "delay", "thresholds", "narrowing", "fields"] as const)
    .filter((name) => settings[name] !== other[name])
    .map((name) => `${name} ${settings[name]}`);
  return [settings[main], ...details].join(", ");
}
