/** What stops a program that would never end, or never fit. */
export interface Limits {
  /** The work that loops, calls and cycles may add to reading the file once. A short line costs 1. */
  readonly steps: number;
  /** The moves that one line may make. */
  readonly movesPerLine: number;
  /** Calls within calls. */
  readonly callDepth: number;
  /** Brackets within brackets, and O-word blocks within blocks. */
  readonly nesting: number;
  /** Named parameters, and subroutines. */
  readonly names: number;
}

export const DEFAULT_LIMITS: Limits = {
  steps: 10_000_000,
  movesPerLine: 100_000,
  callDepth: 100,
  nesting: 100,
  names: 10_000,
};

/** No machine is a kilometre long, and Grbl keeps only eight digits of a number. */
export const LARGEST_VALUE = 1e7;

export function pastLimit(name: keyof Limits, limits: Limits): string {
  return `past the limit of ${limits[name]} (raise it with --limit ${name}=N)`;
}
