import type { Context } from "../context.js";
import { LANGUAGE_RULES } from "../rules.js";

export function wrongMode(context: Context, why: string): never {
  return context.fail(why, undefined, LANGUAGE_RULES.wrongMode);
}

export function missing(context: Context, what: string): never {
  return context.fail(what, undefined, LANGUAGE_RULES.missingWord);
}

export function requireNoCompensation(context: Context): void {
  if (context.state.compensation) wrongMode(context, "not possible with cutter compensation on: G40 first");
}

export function requireAxes(context: Context, axes: number): void {
  if (axes === 0) missing(context, "at least one axis word is needed");
}
