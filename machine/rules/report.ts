import type { Location } from "../../interpreter/actions.js";
import type { Rule } from "../../interpreter/diagnostics.js";

/** Returns false where the rule is off or silenced, so that a rule that speaks once can wait for the next case. */
export type Report = (rule: Rule, message: string, at: Location, word?: string) => boolean;

/** Less than any machine can step, and more than the noise of a change of units. */
export const TOLERANCE = 0.0005;

export const LINEAR_AXES = 0b111;
