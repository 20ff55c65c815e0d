// The Hasse diagrams of the built-in value domains, and a variable's place in them.
import type { Invariant } from "kildall";
import type { Hasse } from "../model/outcome";

export interface LitHasse extends Hasse {
  title: string;
  lit: string | undefined;
}

/** Each element is the set of classes that it holds, as letters, from the smallest sets up. */
const signs = { "⊥": "", "< 0": "n", "= 0": "z", "> 0": "p" };
const classSets: Partial<Record<string, Record<string, string>>> = {
  zero: { "⊥": "", "= 0": "z", "≠ 0": "np", "⊤": "nzp" },
  sign: { ...signs, "⊤": "nzp" },
  xsign: { ...signs, "≤ 0": "nz", "≠ 0": "np", "≥ 0": "zp", "⊤": "nzp" },
  parity: { "⊥": "", even: "e", odd: "o", "⊤": "eo" },
};

export const hasDiagram = (domain: string) => domain === "const" || Object.hasOwn(classSets, domain);

const isSubset = (a: string, b: string) => Array.from(a).every((letter) => b.includes(letter));

function rangeOf(invariant: Invariant, name: string) {
  const {
    min = -Infinity,
    max = Infinity,
    modulus = 1,
    remainder = 0,
  } = invariant.values.find(({ variable }) => variable === name) ?? {};
  const excludesZero = invariant.cases.every((conjunction) =>
    conjunction.some(
      ({ relation, terms, constant }) =>
        relation === "!=" && constant === 0 && terms?.length === 1 && terms[0]?.variable === name,
    ),
  );
  return { min, max, modulus, remainder, excludesZero };
}

function classesOf(domain: string, invariant: Invariant, name: string): string {
  const { min, max, modulus, remainder, excludesZero } = rangeOf(invariant, name);
  if (domain !== "parity")
    return (
      (Number(min) < 0 ? "n" : "") +
      (Number(min) <= 0 && Number(max) >= 0 && !excludesZero ? "z" : "") +
      (Number(max) > 0 ? "p" : "")
    );
  if (min !== max && BigInt(modulus) % 2n !== 0n) return "eo";
  return BigInt(min === max ? min : remainder) % 2n === 0n ? "e" : "o";
}

function constants(invariant: Invariant | undefined, name: string): LitHasse {
  const { min, max } = invariant?.reachable ? rangeOf(invariant, name) : { min: 0, max: 1 };
  const middle = min === max ? BigInt(min) : 0n;
  const row = ["…", ...[middle - 1n, middle, middle + 1n].map(String), "… "];
  return {
    title: "const",
    elements: ["⊥", ...row, "⊤"],
    covers: row.flatMap((element) => [
      { lower: "⊥", upper: element },
      { lower: element, upper: "⊤" },
    ]),
    lit: !invariant?.reachable ? "⊥" : min === max ? String(min) : "⊤",
  };
}

export function diagramOf(domain: string, invariant: Invariant | undefined, variable: string): LitHasse {
  if (domain === "const") return constants(invariant, variable);
  const sets = Object.entries(classSets[domain] ?? {});
  const isBelow = (a: string, b: string) => a !== b && isSubset(a, b);
  const classes = invariant?.reachable ? classesOf(domain, invariant, variable) : "";
  return {
    title: domain,
    elements: sets.map(([name]) => name),
    covers: sets.flatMap(([lower, a]) =>
      sets
        .filter(([, b]) => isBelow(a, b) && !sets.some(([, between]) => isBelow(a, between) && isBelow(between, b)))
        .map(([upper]) => ({ lower, upper })),
    ),
    lit: sets.find(([, set]) => isSubset(classes, set))?.[0],
  };
}
