import type { Rule } from "./diagnostics.js";

/** Thrown to fail the line that is running. The interpreter turns it into a diagnostic and goes on. */
export class BlockError extends Error {
  readonly rule: Rule;
  /** The word that the diagnostic points at, if not the code itself. */
  readonly word: string | undefined;

  constructor(rule: Rule, message: string, word?: string) {
    // A file can fail on every line, and capturing a stack costs more than all the rest of a line.
    const errors = Error as { stackTraceLimit?: number };
    const limit = errors.stackTraceLimit;
    errors.stackTraceLimit = 0;
    super(message);
    errors.stackTraceLimit = limit;
    this.name = "BlockError";
    this.rule = rule;
    this.word = word;
  }
}

/** Fails a line that only follows from a mistake that has been reported already. */
export const ALREADY_REPORTED = new BlockError({ id: "", level: "off", summary: "" }, "");
