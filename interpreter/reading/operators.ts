import { NEARLY_WHOLE } from "../args.js";
import { BlockError } from "../block-error.js";
import { LANGUAGE_RULES } from "../rules.js";

export interface Operator {
  readonly text: string;
  /** Higher binds tighter. All of them group from the left. */
  readonly precedence: number;
  readonly apply: (a: number, b: number) => number;
}

export function noValue(why: string): never {
  throw new BlockError(LANGUAGE_RULES.expression, why);
}

function power(a: number, b: number): number {
  return a < 0 && !Number.isInteger(b) ? noValue("a negative number has no fractional power") : a ** b;
}

function divisor(b: number): number {
  return b === 0 ? noValue("division by zero") : b;
}

function modulo(a: number, b: number): number {
  const rest = a % divisor(b);
  return rest < 0 ? rest + Math.abs(b) : rest;
}

function operator(text: string, precedence: number, apply: Operator["apply"]): Operator {
  return { text, precedence, apply };
}

/** `**` comes before `*`, since the first that matches is taken. */
export const OPERATORS: readonly Operator[] = [
  operator("+", 3, (a, b) => a + b),
  operator("-", 3, (a, b) => a - b),
  operator("**", 5, power),
  operator("*", 4, (a, b) => a * b),
  operator("/", 4, (a, b) => a / divisor(b)),
  operator("mod", 4, modulo),
  operator("lt", 2, (a, b) => Number(a < b)),
  operator("le", 2, (a, b) => Number(a <= b)),
  operator("gt", 2, (a, b) => Number(a > b)),
  operator("ge", 2, (a, b) => Number(a >= b)),
  operator("eq", 2, (a, b) => Number(Math.abs(a - b) < NEARLY_WHOLE)),
  operator("ne", 2, (a, b) => Number(Math.abs(a - b) >= NEARLY_WHOLE)),
  operator("and", 1, (a, b) => Number(a !== 0 && b !== 0)),
  operator("or", 1, (a, b) => Number(a !== 0 || b !== 0)),
  operator("xor", 1, (a, b) => Number((a !== 0) !== (b !== 0))),
];

export function degrees(angle: number): number {
  return (angle * 180) / Math.PI;
}

function radians(angle: number): number {
  return (angle * Math.PI) / 180;
}

function unitRange(name: string, value: number): number {
  return Math.abs(value) > 1 ? noValue(`${name} needs a value from -1 to 1`) : value;
}

/** The functions of one value. ATAN and EXISTS are read differently. */
export const FUNCTIONS = new Map<string, (value: number) => number>([
  ["abs", Math.abs],
  ["acos", (value: number): number => degrees(Math.acos(unitRange("ACOS", value)))],
  ["asin", (value: number): number => degrees(Math.asin(unitRange("ASIN", value)))],
  ["cos", (value: number): number => Math.cos(radians(value))],
  ["exp", Math.exp],
  ["fix", Math.floor],
  ["fup", Math.ceil],
  ["ln", (value: number): number => (value <= 0 ? noValue("LN needs a value above 0") : Math.log(value))],
  ["round", (value: number): number => Math.trunc(value + (value < 0 ? -0.5 : 0.5))],
  ["sin", (value: number): number => Math.sin(radians(value))],
  ["sqrt", (value: number): number => (value < 0 ? noValue("SQRT of a negative number") : Math.sqrt(value))],
  ["tan", (value: number): number => Math.tan(radians(value))],
]);
