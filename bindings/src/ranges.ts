import { expectObject, refuse } from "./errors.js";

/** The integers from `min` to `max` that leave `remainder` when divided by `modulus`. A missing part says nothing. */
export interface Range {
  min?: bigint;
  max?: bigint;
  modulus?: bigint;
  remainder?: bigint;
}

/** As bindings/embind/ranges.hpp describes it. */
export type RawRange = [string, string, string, string];

export function decodeRange([min, max, modulus, remainder]: RawRange): Range {
  return {
    ...(min && { min: BigInt(min) }),
    ...(max && { max: BigInt(max) }),
    ...(BigInt(modulus) > 1n && { modulus: BigInt(modulus), remainder: BigInt(remainder) }),
  };
}

export function encodeRange(range: Range, field: string): RawRange {
  expectObject(range, field);
  const text = (part: keyof Range) => {
    const value = range[part];
    if (value === undefined) return "";
    return typeof value === "bigint" || Number.isSafeInteger(value)
      ? value.toString()
      : refuse(`${field}.${part}`, "a BigInt");
  };
  return [text("min"), text("max"), text("modulus"), text("remainder")];
}
