import { f32 } from "./float32.js";

export const LINE_CHARACTERS = 79;
const DIGITS_KEPT = 8;
const TENTH = f32(0.1);
const HUNDREDTH = f32(0.01);

const SPACE = 32;
const OPEN = 40;
const CLOSE = 41;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const SLASH = 47;
const SEMICOLON = 59;

/** What Grbl keeps of a line: no spaces, control characters, comments or slashes, and all in upper case. */
export class LineBuffer {
  length = 0;
  overflowed = false;
  /** Where `readNumber` begins, and then where it stopped. */
  cursor = 0;
  private readonly characters = new Uint8Array(LINE_CHARACTERS);
  /** What each character was pushed with, and then the same for the first one that did not fit. */
  private readonly origins = new Int32Array(LINE_CHARACTERS + 1);
  private comment: typeof OPEN | typeof SEMICOLON | 0 = 0;

  static of(text: string): LineBuffer {
    const line = new LineBuffer();
    for (let at = 0; at < text.length; at++) line.push(text.charCodeAt(at));
    return line;
  }

  get inComment(): boolean {
    return this.comment !== 0;
  }

  /** Takes any byte but a line ending or a realtime command. */
  push(byte: number, origin = 0): void {
    if (this.comment !== 0) {
      if (byte === CLOSE && this.comment === OPEN) this.comment = 0;
    } else if (byte === OPEN || byte === SEMICOLON) {
      this.comment = byte;
    } else if (byte > SPACE && byte !== SLASH && !this.overflowed) {
      this.origins[this.length] = origin;
      if (this.length === LINE_CHARACTERS) this.overflowed = true;
      else this.characters[this.length++] = byte >= 97 && byte <= 122 ? byte - 32 : byte;
    }
  }

  clear(): void {
    this.length = 0;
    this.overflowed = false;
    this.comment = 0;
  }

  /** The character's code, or 0 past the end. */
  at(index: number): number {
    return index < this.length ? this.characters[index] : 0;
  }

  originOf(index: number): number {
    return this.origins[Math.min(index, this.overflowed ? this.length : this.length - 1)];
  }

  text(from = 0, to = this.length): string {
    return String.fromCharCode(...this.characters.subarray(from, to));
  }

  /** Reads a number at the cursor, with Grbl's roundings. NaN, with the cursor unmoved, if there is none. */
  readNumber(): number {
    let at = this.cursor;
    const sign = this.at(at);
    if (sign === MINUS || sign === PLUS) at++;
    let mantissa = 0;
    let exponent = 0;
    let digits = 0;
    for (let pastPoint = false; ; at++) {
      const character = this.at(at);
      if (character === POINT && !pastPoint) pastPoint = true;
      else if (character < 48 || character > 57) break;
      else if (++digits <= DIGITS_KEPT) {
        mantissa = mantissa * 10 + (character - 48);
        if (pastPoint) exponent--;
      } else if (!pastPoint) exponent++;
    }
    if (digits === 0) return Number.NaN;
    let value = f32(mantissa);
    for (; exponent <= -2; exponent += 2) value = f32(value * HUNDREDTH);
    if (exponent < 0) value = f32(value * TENTH);
    for (; exponent > 0; exponent--) value = f32(value * 10);
    this.cursor = at;
    return sign === MINUS ? -value : value;
  }
}
