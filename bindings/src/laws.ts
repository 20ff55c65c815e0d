import { toJson, type Core } from "./core.js";
import { expectArray, expectFunction, expectObject, refuse } from "./errors.js";
import type { BoundedLattice, GaloisConnection, Lattice } from "./lattices.js";

export interface Counterexample<Value> {
  /** The law that fails, in terms of a, b and c. */
  law: string;
  /** Those a, b and c. */
  witnesses: Value[];
}

export interface FiniteLattice<Name extends string> extends BoundedLattice<Name> {
  elements: readonly Name[];
  /** The number of steps in a longest chain. */
  height: number;
  /** The edges of the Hasse diagram. */
  covers: { lower: Name; upper: Name }[];
  dot: string;
}

/** The lattice as the core calls it. */
export function guardLattice<Value>(core: Core, lattice: Lattice<Value>, field: string) {
  expectObject(lattice, field);
  if (!Reflect.has(lattice, "bottom")) refuse(`${field}.bottom`, "the least value");
  const operation = (name: "leq" | "join" | "meet" | "widen" | "narrow") => {
    const { [name]: method } = lattice;
    if (method === undefined && name !== "leq" && name !== "join") return undefined;
    expectFunction(method, `${field}.${name}`);
    return core.guard((a: Value, b: Value) => {
      const result = lattice[name]?.(a, b);
      return name !== "leq" || typeof result === "boolean"
        ? result
        : refuse(`${field}.leq`, "it to return true or false");
    });
  };
  const { bottom, top } = lattice;
  return {
    bottom,
    top,
    hasTop: top !== undefined,
    leq: operation("leq"),
    join: operation("join"),
    meet: operation("meet"),
    widen: operation("widen"),
    narrow: operation("narrow"),
  };
}

function finiteLattice<Name extends string>(
  core: Core,
  elements: readonly Name[],
  below: readonly (readonly [Name, Name])[],
): FiniteLattice<Name> {
  const tables = JSON.parse(core.call("finiteLattice", toJson({ elements, below })) as string) as Omit<
    FiniteLattice<Name>,
    "bottom" | "top" | "covers"
  > & {
    bottom: number;
    top: number;
    joins: number[];
    meets: number[];
    covers: { lower: number; upper: number }[];
  };
  const names = [...elements];
  const nameOf = (index: number | undefined) => names[index ?? -1] as Name;
  const indexOf = (name: Name) =>
    names.includes(name) ? names.indexOf(name) : refuse(JSON.stringify(name), "an element of the lattice");
  const lookUp = (table: number[]) => (a: Name, b: Name) => nameOf(table[indexOf(a) * names.length + indexOf(b)]);
  const join = lookUp(tables.joins);
  return {
    elements: names,
    bottom: nameOf(tables.bottom),
    top: nameOf(tables.top),
    leq: (a, b) => join(a, b) === b,
    join,
    meet: lookUp(tables.meets),
    height: tables.height,
    covers: tables.covers.map(({ lower, upper }) => ({ lower: nameOf(lower), upper: nameOf(upper) })),
    dot: tables.dot,
  };
}

/** Each checker tries all the samples, and gives a counterexample or null. */
export function lawsOver(core: Core) {
  const guardFunction = <Value>(f: (value: Value) => unknown, field: string) => {
    expectFunction(f, field);
    return core.guard(f);
  };
  const guardConnection = <C, A>(connection: GaloisConnection<C, A>) => {
    expectObject(connection, "connection");
    return {
      concrete: guardLattice(core, connection.concrete, "connection.concrete"),
      abstract: guardLattice(core, connection.abstract, "connection.abstract"),
      alpha: core.guard((value: C) => connection.alpha(value)),
      gamma: core.guard((value: A) => connection.gamma(value)),
    };
  };
  /** The first of `samples` supplies every witness that has no list of its own. */
  const check = <Value>(
    name: string,
    subjects: unknown[],
    ...samples: (readonly Value[])[]
  ): Counterexample<Value> | null => {
    for (const list of samples) expectArray(list, "samples");
    const found = core.call(name, ...subjects, ...samples) as Counterexample<number> | null;
    return (
      found && {
        law: found.law,
        witnesses: found.witnesses.map((index, at) => (samples[at] ?? samples[0])?.[index] as Value),
      }
    );
  };

  return {
    /** A lattice from its Hasse diagram. A poset that is no lattice is refused, naming a pair without a bound. */
    finiteLattice: <const Name extends string>(
      elements: readonly Name[],
      below: readonly (readonly [lower: Name, upper: Name])[],
    ) => finiteLattice(core, elements, below),
    /** The laws of the order, of join, and of whichever of top, meet, widen and narrow the lattice has. */
    checkLattice: <Value>(lattice: Lattice<Value>, samples: readonly Value[]) =>
      check("checkLattice", [guardLattice(core, lattice, "lattice")], samples),
    checkMonotone: <Value>(lattice: Lattice<Value>, f: (value: Value) => Value, samples: readonly Value[]) =>
      check("checkMonotone", [guardLattice(core, lattice, "lattice"), guardFunction(f, "f")], samples),
    /** Where every transfer function is distributive, MFP equals MOP. */
    checkDistributive: <Value>(lattice: Lattice<Value>, f: (value: Value) => Value, samples: readonly Value[]) =>
      check("checkDistributive", [guardLattice(core, lattice, "lattice"), guardFunction(f, "f")], samples),
    checkGalois: <C, A>(connection: GaloisConnection<C, A>, concrete: readonly C[], abstract: readonly A[]) =>
      check<C | A>("checkGalois", [guardConnection(connection)], concrete, abstract),
    /** Whether the abstract `g` covers all that the concrete `f` does. */
    checkSound: <C, A>(
      connection: GaloisConnection<C, A>,
      f: (value: C) => C,
      g: (value: A) => A,
      samples: readonly A[],
    ) => check("checkSound", [guardConnection(connection), guardFunction(f, "f"), guardFunction(g, "g")], samples),
    /** Whether α(f(c)) = g(α(c)). */
    checkComplete: <C, A>(
      connection: GaloisConnection<C, A>,
      f: (value: C) => C,
      g: (value: A) => A,
      samples: readonly C[],
    ) => check("checkComplete", [guardConnection(connection), guardFunction(f, "f"), guardFunction(g, "g")], samples),
  };
}
