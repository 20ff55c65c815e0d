/** Values must be treated as immutable. `leq` is the order; there is no separate equality. */
export interface Lattice<Value> {
  bottom: Value;
  leq(a: Value, b: Value): boolean;
  join(a: Value, b: Value): Value;
  top?: Value;
  meet?(a: Value, b: Value): Value;
  /** `next` is above `old`. It is needed if the lattice has endless ascending chains. */
  widen?(old: Value, next: Value): Value;
  /** `next` is below `old`. By default `next` is taken. */
  narrow?(old: Value, next: Value): Value;
}

export interface BoundedLattice<Value> extends Lattice<Value> {
  top: Value;
  meet(a: Value, b: Value): Value;
}

export const BOTTOM: unique symbol = Symbol("⊥");
export const TOP: unique symbol = Symbol("⊤");
export type Flat<Element> = Element | typeof BOTTOM | typeof TOP;

/** Incomparable elements, told apart by `Object.is`, between `BOTTOM` and `TOP`. */
export function flat<Element>(): BoundedLattice<Flat<Element>> {
  const leq = (a: Flat<Element>, b: Flat<Element>) => a === BOTTOM || b === TOP || Object.is(a, b);
  return {
    bottom: BOTTOM,
    top: TOP,
    leq,
    join: (a, b) => (leq(a, b) ? b : leq(b, a) ? a : TOP),
    meet: (a, b) => (leq(a, b) ? a : leq(b, a) ? b : BOTTOM),
  };
}

/** Sets under inclusion. With a universe, it has a top. */
export function powerset<Element>(): Lattice<ReadonlySet<Element>>;
export function powerset<Element>(universe: Iterable<Element>): BoundedLattice<ReadonlySet<Element>>;
export function powerset<Element>(universe?: Iterable<Element>): Lattice<ReadonlySet<Element>> {
  return {
    bottom: new Set(),
    ...(universe && { top: new Set(universe) }),
    leq: (a, b) => [...a].every((element) => b.has(element)),
    join: (a, b) => new Set([...a, ...b]),
    meet: (a, b) => new Set([...a].filter((element) => b.has(element))),
  };
}

/** The lattice upside down, as must-analyses need it. */
export function dual<Value>(base: BoundedLattice<Value>): BoundedLattice<Value> {
  return {
    bottom: base.top,
    top: base.bottom,
    leq: (a, b) => base.leq(b, a),
    join: (a, b) => base.meet(a, b),
    meet: (a, b) => base.join(a, b),
  };
}

function widenOrJoin<Value>(lattice: Lattice<Value>, old: Value, next: Value): Value {
  return lattice.widen ? lattice.widen(old, next) : lattice.join(old, next);
}

/** The lattice over a new bottom, `null`, which usually means "not reached". */
export function lift<Value>(base: Lattice<Value>): Lattice<Value | null> {
  const meet = base.meet?.bind(base);
  return {
    bottom: null,
    leq: (a, b) => a === null || (b !== null && base.leq(a, b)),
    join: (a, b) => (a === null ? b : b === null ? a : base.join(a, b)),
    ...(base.top !== undefined && { top: base.top }),
    ...(meet && { meet: (a, b) => (a === null || b === null ? null : meet(a, b)) }),
    ...(base.widen && { widen: (a, b) => (a === null ? b : b === null ? a : widenOrJoin(base, a, b)) }),
  };
}

/** Pairs, ordered in both parts. */
export function pair<A, B>(first: Lattice<A>, second: Lattice<B>): Lattice<readonly [A, B]> {
  const meetFirst = first.meet?.bind(first);
  const meetSecond = second.meet?.bind(second);
  const widens = first.widen !== undefined || second.widen !== undefined;
  return {
    bottom: [first.bottom, second.bottom],
    leq: (a, b) => first.leq(a[0], b[0]) && second.leq(a[1], b[1]),
    join: (a, b) => [first.join(a[0], b[0]), second.join(a[1], b[1])],
    ...(first.top !== undefined && second.top !== undefined && { top: [first.top, second.top] }),
    ...(meetFirst && meetSecond && { meet: (a, b) => [meetFirst(a[0], b[0]), meetSecond(a[1], b[1])] }),
    ...(widens && { widen: (a, b) => [widenOrJoin(first, a[0], b[0]), widenOrJoin(second, a[1], b[1])] }),
  };
}

/** Maps into a lattice, ordered key by key. A missing key stands for bottom. */
export function map<Key, Value>(range: Lattice<Value>): Lattice<ReadonlyMap<Key, Value>> {
  type Mapping = ReadonlyMap<Key, Value>;
  const at = (mapping: Mapping, key: Key) => (mapping.has(key) ? (mapping.get(key) as Value) : range.bottom);
  const keyByKey = (combine: (a: Value, b: Value) => Value) => (a: Mapping, b: Mapping) =>
    new Map([...a.keys(), ...b.keys()].map((key) => [key, combine(at(a, key), at(b, key))]));
  return {
    bottom: new Map(),
    leq: (a, b) => [...a].every(([key, value]) => range.leq(value, at(b, key))),
    join: keyByKey(range.join.bind(range)),
    ...(range.meet && { meet: keyByKey(range.meet.bind(range)) }),
    ...(range.widen && { widen: keyByKey(range.widen.bind(range)) }),
  };
}

/** Two lattices, with α(c) ⊑ a exactly when c ⊑ γ(a). */
export interface GaloisConnection<Concrete, Abstract> {
  concrete: Lattice<Concrete>;
  abstract: Lattice<Abstract>;
  alpha(value: Concrete): Abstract;
  gamma(value: Abstract): Concrete;
}

/** The connection with the subsets of a finite universe in which `describe` gives each element's best value. */
export function abstractionOf<Element, Abstract>(
  universe: readonly Element[],
  abstract: Lattice<Abstract>,
  describe: (element: Element) => Abstract,
): GaloisConnection<ReadonlySet<Element>, Abstract> {
  return {
    concrete: powerset(universe),
    abstract,
    alpha: (set) => [...set].reduce((joined, element) => abstract.join(joined, describe(element)), abstract.bottom),
    gamma: (value) => new Set(universe.filter((element) => abstract.leq(describe(element), value))),
  };
}

export function compose<A, B, C>(
  first: GaloisConnection<A, B>,
  second: GaloisConnection<B, C>,
): GaloisConnection<A, C> {
  return {
    concrete: first.concrete,
    abstract: second.abstract,
    alpha: (value) => second.alpha(first.alpha(value)),
    gamma: (value) => first.gamma(second.gamma(value)),
  };
}

/** α ∘ f ∘ γ: the most precise sound abstraction of `f`. */
export function bestTransformer<Concrete, Abstract>(
  connection: GaloisConnection<Concrete, Abstract>,
  f: (value: Concrete) => Concrete,
): (value: Abstract) => Abstract {
  return (value) => connection.alpha(f(connection.gamma(value)));
}
