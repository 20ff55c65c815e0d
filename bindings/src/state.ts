import { toJson, type Core } from "./core.js";
import { expectString, KildallError, refuse } from "./errors.js";
import type { BoundedLattice } from "./lattices.js";
import { decodeRange, type Range, type RawRange } from "./ranges.js";
import type { Constraint } from "./reports.js";

/** If it has `terms`, it says that their sum with `constant` stands in `relation` to zero. */
export interface StateConstraint extends Pick<Constraint, "text" | "relation"> {
  modulus?: bigint;
  terms?: { variable: string; factor: bigint }[];
  constant?: bigint;
}

/** An immutable value of a domain. Expressions and conditions are written as in While, over unbounded integers. */
export interface State {
  readonly isBottom: boolean;
  assign(variable: string, expression: string | number | bigint): State;
  assume(condition: string): State;
  forget(variable: string): State;
  join(other: State): State;
  meet(other: State): State;
  /** A bound that grows stops at the next of the thresholds. */
  widen(next: State, thresholds?: readonly (number | bigint)[]): State;
  narrow(next: State): State;
  leq(other: State): boolean;
  equals(other: State): boolean;
  /** True only if the condition holds in every state that this value stands for. */
  entails(condition: string): boolean;
  /** Null for bottom. */
  bounds(expression: string): Range | null;
  /** A disjunction of conjunctions. */
  constraints(): StateConstraint[][];
  toString(): string;
}

/** The states of one domain expression. It is a lattice, so `solve` takes it. */
export type Domain = Required<BoundedLattice<State>>;

interface Handle {
  core: Core;
  generation: number;
  number: number;
}

const collected = new FinalizationRegistry<Handle>(({ core, generation, number }) => {
  if (generation === core.generation) core.call("stateRelease", number);
});

class HeldState implements State {
  readonly #handle: Handle;

  constructor(core: Core, number: unknown) {
    this.#handle = { core, generation: core.generation, number: number as number };
    collected.register(this, this.#handle);
  }

  get isBottom() {
    return this.#query("stateIsBottom") as boolean;
  }
  assign(variable: string, expression: string | number | bigint) {
    const text = typeof expression === "number" || typeof expression === "bigint" ? String(expression) : expression;
    return this.#derive("stateAssign", expectString(variable, "variable"), expectString(text, "expression"));
  }
  assume(condition: string) {
    return this.#derive("stateAssume", expectString(condition, "condition"));
  }
  forget(variable: string) {
    return this.#derive("stateForget", expectString(variable, "variable"));
  }
  join(other: State) {
    return this.#derive("stateJoin", this.#numberOf(other));
  }
  meet(other: State) {
    return this.#derive("stateMeet", this.#numberOf(other));
  }
  widen(next: State, thresholds: readonly (number | bigint)[] = []) {
    return this.#derive("stateWiden", this.#numberOf(next), toJson({ thresholds }));
  }
  narrow(next: State) {
    return this.#derive("stateNarrow", this.#numberOf(next));
  }
  leq(other: State) {
    return this.#query("stateLeq", this.#numberOf(other)) as boolean;
  }
  equals(other: State) {
    return this.leq(other) && other.leq(this);
  }
  entails(condition: string) {
    return this.#query("stateEntails", expectString(condition, "condition")) as boolean;
  }
  bounds(expression: string) {
    const range = this.#query("stateBounds", expectString(expression, "expression")) as RawRange | null;
    return range && decodeRange(range);
  }
  constraints() {
    return this.#describe().cases;
  }
  toString() {
    return this.#describe().text;
  }

  #describe() {
    const revive = (key: string, value: string) =>
      ["modulus", "factor", "constant"].includes(key) ? BigInt(value) : value;
    return JSON.parse(this.#query("stateJson") as string, revive) as { text: string; cases: StateConstraint[][] };
  }

  #numberOf(state: State): number {
    if (!(state instanceof HeldState) || state.#handle.core !== this.#handle.core)
      refuse("other", "a state of the same domain");
    if (state.#handle.generation !== state.#handle.core.generation)
      throw new KildallError({ kind: "usage", message: "this state was lost when the module was restarted" });
    return state.#handle.number;
  }

  #query(name: string, ...parameters: unknown[]): unknown {
    return this.#handle.core.call(name, this.#numberOf(this), ...parameters);
  }

  #derive(name: string, ...parameters: unknown[]): State {
    return new HeldState(this.#handle.core, this.#query(name, ...parameters));
  }
}

export function makeDomain(core: Core, expression: string): Domain {
  const top = new HeldState(core, core.call("stateTop", expectString(expression, "domain")));
  return {
    top,
    bottom: top.assume("false"),
    leq: (a, b) => a.leq(b),
    join: (a, b) => a.join(b),
    meet: (a, b) => a.meet(b),
    widen: (old, next) => old.widen(next),
    narrow: (old, next) => old.narrow(next),
  };
}
