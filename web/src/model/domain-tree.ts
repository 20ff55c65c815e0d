// A domain expression as a tree that the builder edits. The analyser alone decides whether it is valid.
import type { DomainInfo } from "kildall";

/** A width, as in `disj(const, 4)`, is a leaf too. */
export interface DomainTree {
  name: string;
  parts: DomainTree[];
}
/** The indices of the parts from the root down. */
export type Path = readonly number[];

export function parseDomain(text: string): DomainTree | undefined {
  const tokens = text.slice(0, 1000).match(/\w+|\S/g) ?? [];
  const accept = (token: string) => tokens[0] === token && tokens.shift();
  const parse = (): DomainTree | undefined => {
    const name = tokens.shift();
    if (!name || !/^\w/.test(name)) return undefined;
    const parts: DomainTree[] = [];
    if (!accept("(")) return { name, parts };
    do {
      const part = parse();
      if (!part) return undefined;
      parts.push(part);
    } while (accept(","));
    return accept(")") ? { name, parts } : undefined;
  };
  const tree = parse();
  return tokens.length === 0 ? tree : undefined;
}

export function printDomain({ name, parts }: DomainTree): string {
  return parts.length === 0 ? name : `${name}(${parts.map(printDomain).join(", ")})`;
}

export function partAt(tree: DomainTree, path: Path): DomainTree | undefined {
  return path.reduce<DomainTree | undefined>((node, index) => node?.parts[index], tree);
}

export function changeAt(
  tree: DomainTree,
  [index, ...rest]: Path,
  change: (node: DomainTree) => DomainTree,
): DomainTree {
  if (index === undefined) return change(tree);
  return { ...tree, parts: tree.parts.map((part, at) => (at === index ? changeAt(part, rest, change) : part)) };
}

export function leavesOf(tree: DomainTree): string[] {
  return tree.parts.length === 0 ? [tree.name] : tree.parts.flatMap(leavesOf);
}

/** A domain that is not yet among `parts`, to fill a new place with. */
export function fillerFor(parts: DomainTree[]): DomainTree {
  const used = parts.flatMap(leavesOf);
  return {
    name: ["interval", "parity", "congruence", "octagon"].find((name) => !used.includes(name)) ?? "const",
    parts: [],
  };
}

/** A domain replaces the node. A combinator wraps it. */
export function applyChoice(node: DomainTree, choice: DomainInfo): DomainTree {
  if (choice.minParts === 0) return { name: choice.name, parts: [] };
  const parts = node.name === "auto" ? [] : [node];
  while (parts.length < choice.minParts) parts.push(fillerFor(parts));
  return { name: choice.name, parts };
}

/** A combinator that is left with too few parts gives way to what remains. */
export function removeAt(tree: DomainTree, path: Path): DomainTree {
  return changeAt(tree, path.slice(0, -1), (parent) => {
    const parts = parent.parts.filter((_, index) => index !== path.at(-1));
    const domains = parts.filter(({ name }) => !/^\d/.test(name));
    const wasWidth = /^\d/.test(parent.parts[path.at(-1) ?? 0]?.name ?? "");
    return domains.length > 1 || wasWidth ? { ...parent, parts } : (domains[0] ?? fillerFor([]));
  });
}
