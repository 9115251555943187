import { BlockError } from "../block-error.js";
import type { Lines } from "../lines.js";
import type { Expressions } from "../reading/expressions.js";
import type { Scanner } from "../reading/scanner.js";
import type { Calls } from "./calls.js";
import { findOWord, type OWord, readOWord } from "./o-words.js";

export const SLASH = 47;

/** Reads the O-word, if any, of a line that is being skipped or searched. */
export class Skipper {
  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: Expressions,
    private readonly calls: Calls,
    private readonly blockDelete: boolean,
    /** The skip may end on this line, as at an elseif, whose condition then belongs to it. */
    private readonly arrive: () => void,
  ) {}

  oWordOf(lines: Lines): OWord | undefined {
    const { scanner } = this;
    const { lines: linesBefore, at } = scanner;
    const searching = lines !== this.calls.current.lines;
    scanner.begin(lines);
    const found = !(this.blockDelete && scanner.peek() === SLASH) && findOWord(scanner);
    if (found && !searching) this.arrive();
    const word = found ? this.read() : undefined;
    // A search for a subroutine has a cursor of its own, and the line that called it is still the one being run.
    if (searching) {
      scanner.begin(linesBefore);
      scanner.at = at;
    }
    return word;
  }

  private read(): OWord | undefined {
    try {
      return readOWord(this.scanner, this.expressions);
    } catch (error) {
      if (error instanceof BlockError) return undefined;
      throw error;
    }
  }
}
