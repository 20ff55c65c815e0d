export type ErrorKind = "input" | "usage" | "limit" | "internal";

export interface ErrorDetails {
  kind: ErrorKind;
  message: string;
  file?: string;
  line?: number;
  column?: number;
  sourceLine?: string;
}

/** Bad input, a bad option or a limit. Lines and columns start at 1, and are 0 where there is no place. */
export class KildallError extends Error {
  override readonly name = "KildallError";
  readonly kind: ErrorKind;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly sourceLine: string;

  constructor(details: ErrorDetails) {
    super(details.message);
    this.kind = details.kind;
    this.file = details.file ?? "";
    this.line = details.line ?? 0;
    this.column = details.column ?? 0;
    this.sourceLine = details.sourceLine ?? "";
  }

  toJSON(): Required<ErrorDetails> {
    const { kind, message, file, line, column, sourceLine } = this;
    return { kind, message, file, line, column, sourceLine };
  }
}

export function refuse(field: string, expected: string): never {
  throw new KildallError({ kind: "usage", message: `${field}: expected ${expected}` });
}

// These check what callers without TypeScript may get wrong.

export function expectObject(value: unknown, field: string): void {
  if (typeof value !== "object" || value === null) refuse(field, "an object");
}

export function expectArray(value: unknown, field: string): void {
  if (!Array.isArray(value)) refuse(field, "an array");
}

export function expectString(value: unknown, field: string): string {
  return typeof value === "string" ? value : refuse(field, "a string");
}

export function expectFunction(value: unknown, field: string): void {
  if (typeof value !== "function") refuse(field, "a function");
}
