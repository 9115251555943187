import type { Rule } from "./diagnostics.js";

/** Thrown to fail the line that is running. The interpreter turns it into a diagnostic and goes on. */
export class BlockError implements Error {
  readonly name: string = "BlockError";

  constructor(
    readonly rule: Rule,
    readonly message: string,
    /** The word that the diagnostic points at, if not the code itself. */
    readonly word?: string,
  ) {}
}

// A file can fail on every line, and Error's constructor costs more than all the rest of a line, even with no stack.
Object.setPrototypeOf(BlockError.prototype, Error.prototype);

/** Fails a line that only follows from a mistake that has been reported already. */
export const ALREADY_REPORTED = new BlockError({ id: "", level: "off", summary: "" }, "");
