import { BlockError } from "../block-error.js";
import type { Rule } from "../diagnostics.js";
import { describeError } from "./errors.js";

export const REJECTED: Rule = { id: "grbl-error", level: "error", summary: "A line that stock Grbl would reject" };

/** Thrown where Grbl answers `error:N`. */
export class Rejection extends BlockError {
  readonly status: number;
  /** The index of the culprit among the characters that the board kept, or -1 until the dialect fills it in. */
  at: number;

  /** `culprit` is a word's letter or an index. Without it, the code that is running is to blame. */
  constructor(status: number, message = describeError(status), culprit?: string | number) {
    super(REJECTED, message, typeof culprit === "string" ? culprit : undefined);
    this.status = status;
    this.at = typeof culprit === "number" ? culprit : -1;
  }
}
