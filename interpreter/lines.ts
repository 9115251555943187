import { decodeLine, withoutMarks } from "./encoding.js";
import type { Source } from "./source.js";

export const MAX_LINE_BYTES = 16_384;
const WINDOW_BYTES = 1 << 18;
const LF = 10;
const CR = 13;

/**
 * Walks a source line by line through a window of fixed size. LF, CR, CR LF and CR CR LF each end one line.
 * The line's bytes are `bytes[start]` up to `bytes[end]`, which is always a CR or an LF.
 */
export class Lines {
  readonly name: string;
  readonly bytes = new Uint8Array(WINDOW_BYTES + 1);
  start = 0;
  /** The line's number, from 1; 0 before the first. */
  number = 0;
  private readonly source: Source;
  /** The line's end, or -1 until someone has looked for it. */
  private knownEnd = -1;
  /** Where in the source the window begins. */
  private base = 0;
  private filled = 0;
  private exhausted = false;
  /** Set after `seek`, when `start` is already the line to come. */
  private atNext = true;
  private reloads = 0;

  constructor(source: Source) {
    this.name = source.name;
    this.source = withoutMarks(source);
    this.bytes[0] = LF;
  }

  /** Where the line begins, for `seek`. */
  get offset(): number {
    return this.base + this.start;
  }

  get end(): number {
    if (this.knownEnd < 0) {
      const { bytes } = this;
      let at = this.start;
      while (bytes[at] !== LF && bytes[at] !== CR) at++;
      this.knownEnd = at;
    }
    return this.knownEnd;
  }

  /** A reader that has met the line's end says so, and spares a second scan. */
  set end(at: number) {
    this.knownEnd = at;
  }

  /** A line past the limit may be cut off at `end`. */
  get tooLong(): boolean {
    return this.end - this.start > MAX_LINE_BYTES;
  }

  /** Whether nothing but a line ending follows this line. */
  get last(): boolean {
    return (
      this.exhausted &&
      this.filled - this.end <= (this.bytes[this.end] === CR && this.bytes[this.end + 1] === LF ? 2 : 1)
    );
  }

  /** Goes to the next line. Returns false at the end. */
  next(): boolean {
    let at = this.atNext ? this.start : this.pastEnding();
    if (this.filled - at <= MAX_LINE_BYTES + 3 && !this.exhausted) at = this.slide(at);
    this.atNext = at >= this.filled;
    this.start = Math.min(at, this.filled);
    this.knownEnd = -1;
    if (this.atNext) return false;
    this.number++;
    return true;
  }

  /** Makes the line at `offset`, whose number is `number`, the next one. */
  seek(offset: number, number: number): void {
    if (offset < this.base || offset > this.base + this.filled) {
      this.reloads++;
      this.base = offset;
      this.filled = 0;
      this.exhausted = false;
    }
    this.start = offset - this.base;
    this.number = number - 1;
    this.atNext = true;
  }

  /** How many bytes have had to be read again, because of a `seek`, since this was last asked. */
  takeReloaded(): number {
    const bytes = this.reloads * WINDOW_BYTES;
    this.reloads = 0;
    return bytes;
  }

  text(from = this.start, to = this.end): string {
    return decodeLine(this.bytes.subarray(from, Math.min(to, from + MAX_LINE_BYTES)));
  }

  /** The column, in characters from 1, of a byte of the line. */
  columnAt(at: number): number {
    for (let scan = this.start; scan < at; scan++) {
      if (this.bytes[scan] > 127) return [...this.text(this.start, at)].length + 1;
    }
    return at - this.start + 1;
  }

  private pastEnding(): number {
    const { bytes } = this;
    let at = this.end;
    if (bytes[at] === LF && at < this.filled) return at + 1;
    // Only a line past the limit reaches the window's edge.
    while (at + 2 >= this.filled && !this.exhausted) {
      at = this.slide(at);
      while (bytes[at] !== LF && bytes[at] !== CR) at++;
    }
    if (bytes[at] === CR && bytes[at + 1] === LF) return at + 2;
    return bytes[at] === CR && bytes[at + 1] === CR && bytes[at + 2] === LF && at + 2 < this.filled ? at + 3 : at + 1;
  }

  /** Drops the bytes before `at`, reads more, and returns where `at` now is. */
  private slide(at: number): number {
    this.bytes.copyWithin(0, at, this.filled);
    this.base += at;
    this.filled -= at;
    while (this.filled < WINDOW_BYTES && !this.exhausted) {
      const count = this.source.read(this.bytes.subarray(this.filled, WINDOW_BYTES), this.base + this.filled);
      this.filled += count;
      this.exhausted = count === 0;
    }
    // Padding from DOS and from fixed-size transfers: NULs and Ctrl-Z.
    if (this.exhausted) while (this.bytes[this.filled - 1] === 0 || this.bytes[this.filled - 1] === 26) this.filled--;
    this.bytes[this.filled] = LF;
    return 0;
  }
}

/** A source's lines as the interpreter counts them, with their numbers: all of them, or those in `numbers`. */
export function* readLines(source: Source, numbers?: Iterable<number>): Iterable<[number: number, text: string]> {
  const wanted = numbers && new Set(numbers);
  for (const lines = new Lines(source); wanted?.size !== 0 && lines.next(); ) {
    if (wanted?.delete(lines.number) ?? true) yield [lines.number, lines.text()];
  }
}
