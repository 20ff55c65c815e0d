import type { Core } from "./core.js";
import { expectArray, expectFunction, expectObject, expectString, refuse } from "./errors.js";
import type { BoundedLattice } from "./lattices.js";
import { guardLattice } from "./laws.js";
import { decodeRange, encodeRange, type Range, type RawRange } from "./ranges.js";

// In the order of the core's enumerations.
const operators = ["+", "-", "*", "/", "%", "mod", "&", "|", "^", "<<", ">>"] as const;
const relations = ["==", "!=", "<", "<="] as const;

/** On mathematical integers: `/` and `%` truncate, `mod` is never negative, and `>>` rounds down. */
export type Operator = (typeof operators)[number];
export type Relation = (typeof relations)[number];

/**
 * A lattice of sets of integers. It talks to other domains in ranges, and wherever one of the optional operations is
 * missing or returns `undefined`, the result is computed on ranges too.
 */
export interface ValueDomain<Value> extends BoundedLattice<Value> {
  /** For domain expressions. */
  name: string;
  expresses?: string;
  /** A value that holds the whole range. */
  fromRange(range: Range): Value;
  /** A range that holds the whole value, which is not bottom. */
  toRange(value: Value): Range;
  apply?(operator: Operator, left: Value, right: Value): Value | undefined;
  /** The operands that can give a result in `result`. */
  refine?(operator: Operator, result: Value, left: Value, right: Value): readonly [Value, Value] | undefined;
  /** The operands that can stand in the relation. */
  compare?(relation: Relation, left: Value, right: Value): readonly [Value, Value] | undefined;
}

export function registerDomain<Value>(core: Core, domain: ValueDomain<Value>): void {
  expectObject(domain, "domain");
  if (domain.top === undefined) refuse("domain.top", "the greatest value");
  for (const name of ["meet", "fromRange", "toRange"]) expectFunction(Reflect.get(domain, name), `domain.${name}`);
  const pairFrom = (result: readonly Value[] | undefined, field: string) => {
    if (result !== undefined) expectArray(result, `the result of domain.${field}`);
    return result;
  };
  core.setUp(
    "registerDomain",
    expectString(domain.name, "domain.name"),
    expectString(domain.expresses ?? "", "domain.expresses"),
    {
      ...guardLattice(core, domain, "domain"),
      fromRange: core.guard((range: RawRange) => domain.fromRange(decodeRange(range))),
      toRange: core.guard((value: Value) => encodeRange(domain.toRange(value), "domain.toRange()")),
      apply: core.guard((op: 0, left: Value, right: Value) => domain.apply?.(operators[op], left, right)),
      refine: core.guard((op: 0, result: Value, left: Value, right: Value) =>
        pairFrom(domain.refine?.(operators[op], result, left, right), "refine"),
      ),
      compare: core.guard((relation: 0, left: Value, right: Value) =>
        pairFrom(domain.compare?.(relations[relation], left, right), "compare"),
      ),
    },
  );
}
