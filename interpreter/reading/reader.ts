import { letterOf, slotOf } from "../args.js";
import { ALREADY_REPORTED, BlockError } from "../block-error.js";
import { Doubt, worse } from "../certainty.js";
import { LARGEST_VALUE } from "../limits.js";
import type { Parameters } from "../parameters.js";
import type { Registry } from "../registry.js";
import { LANGUAGE_RULES } from "../rules.js";
import { show } from "../vector.js";
import type { Block } from "./block.js";
import { OPEN_COMMENT, readComment, SEMICOLON } from "./comments.js";
import { type Expressions, HASH } from "./expressions.js";
import { describeMistake } from "./mistakes.js";
import { END, isDigit, isLetter, type Scanner } from "./scanner.js";

const G = slotOf("G");
const M = slotOf("M");
const N = slotOf("N");
const O = slotOf("O");
const POLAR_DISTANCE = slotOf("@");
const POLAR_ANGLE = slotOf("^");

const FANUC_FLOW = /^(?:(?:while|if)\s*\[|(?:goto|end)\s*\d)/i;

/** Reads a line's words into a Block. */
export class Reader {
  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: Expressions,
    private readonly parameters: Parameters,
    private readonly registry: Registry,
    private readonly block: Block,
  ) {}

  /** Reads on from the cursor. Returns false, with the cursor at it, if the line turns out to be an O-word. */
  read(): boolean {
    const { block, scanner } = this;
    for (;;) {
      try {
        return this.readItems();
      } catch (error) {
        if (!(error instanceof BlockError)) throw error;
        if (block.mistake === undefined) {
          const follows = error.rule === LANGUAGE_RULES.expression && this.parameters.doubt === Doubt.broken;
          block.mistake = follows ? ALREADY_REPORTED : error;
          block.mistakePlace = scanner.at;
        }
        block.hasCode = true;
        this.skipToNextWord();
      }
    }
  }

  private readItems(): boolean {
    const { scanner } = this;
    for (;;) {
      const byte = scanner.peek();
      if (byte === END) {
        scanner.lines.end = scanner.at;
        return true;
      }
      if (isLetter(byte)) {
        if (byte - 96 !== O) this.readWord(byte - 96);
        else if (this.atLineStart()) return false;
        else scanner.fail(describeMistake(scanner, "a word"));
      } else if (byte === OPEN_COMMENT || byte === SEMICOLON) this.readComment();
      else if (byte === HASH) this.readAssignment();
      else if (byte === 64 || byte === 94) this.readWord(byte === 64 ? POLAR_DISTANCE : POLAR_ANGLE);
      else scanner.fail(describeMistake(scanner, "a word such as G1 or X10"));
    }
  }

  /** Whether nothing but a line number has been read. */
  private atLineStart(): boolean {
    const { block } = this;
    if (!block.hasCode) return true;
    const onlyNumber = block.args.unused().join("") === letterOf(N) && block.count <= 1;
    return onlyNumber && !block.mistake && !block.assignments && !block.unknown;
  }

  private readWord(slot: number): void {
    const { scanner, block } = this;
    const place = scanner.at++;
    let value = scanner.number();
    if (Number.isNaN(value)) value = this.computedValue(slot, place);
    block.hasCode = true;
    if (slot === G || slot === M) {
      const entry = this.registry.find(slot === G, value);
      if (entry !== undefined) block.add(entry, place);
      else block.unknown = [...(block.unknown?.slice(0, 8) ?? []), { code: letterOf(slot) + show(value), place }];
      return;
    }
    if (!(Math.abs(value) < LARGEST_VALUE) && slot !== N) {
      scanner.at = place;
      throw new BlockError(
        LANGUAGE_RULES.badValue,
        `${letterOf(slot)} is too large: values stay below ${LARGEST_VALUE}`,
      );
    }
    if (!block.args.put(slot, value)) {
      scanner.at = place;
      throw new BlockError(LANGUAGE_RULES.repeatedWord, `${letterOf(slot)} is given twice on this line`);
    }
    block.wordPlaces[slot] = place;
    const entry = this.registry.words[slot];
    if (entry !== undefined) block.add(entry, place);
  }

  private computedValue(slot: number, place: number): number {
    const { scanner, parameters } = this;
    const next = scanner.peek();
    if (isLetter(next) && FANUC_FLOW.test(scanner.lines.text(place, place + 10))) {
      scanner.at = place;
      scanner.fail("this is Fanuc's macro language: loops and branches are O-words, as in o1 while [#1 LT 5]");
    }
    const isCall = isLetter(next) && /^[a-z\s]{2,12}\[/i.test(scanner.lines.text(scanner.at, scanner.at + 14));
    const typo = next === 111 && !isLetter(scanner.bytes[scanner.at + 1] | 32);
    if (next === END || next === OPEN_COMMENT || next === SEMICOLON || (isLetter(next) && !isCall && !typo)) {
      const prose = isLetter(next) && scanner.at === place + 1;
      scanner.at = place;
      scanner.fail(prose ? "this is not G-code: put text in a (comment)" : `${letterOf(slot)} has no number after it`);
    }
    parameters.doubt = Doubt.none;
    const value = this.expressions.value();
    this.block.doubt = worse(this.block.doubt, parameters.doubt);
    return value;
  }

  private readAssignment(): void {
    const { scanner, parameters, block } = this;
    const place = scanner.at;
    parameters.doubt = Doubt.none;
    const name = this.expressions.parameterName();
    if (!scanner.accept("=")) scanner.fail(describeMistake(scanner, "= and a value"));
    const valuePlace = scanner.at;
    scanner.at = place;
    parameters.checkWritable(name);
    scanner.at = valuePlace;
    block.hasCode = true;
    block.assignments ??= [];
    // If the value fails, this entry stays, and spares every later use of the parameter an error of its own.
    const index = block.assignments.push({ name, value: 1, doubt: Doubt.broken }) - 1;
    const value = this.expressions.value();
    block.assignments[index] = { name, value, doubt: parameters.doubt };
    if (parameters.isSystem(name)) block.doubt = worse(block.doubt, parameters.doubt);
  }

  private readComment(): void {
    const comment = readComment(this.scanner);
    if (comment === undefined) return;
    this.block.comments ??= [];
    this.block.comments.push(comment);
  }

  /** After a mistake: on to the next thing that looks like a word or a comment, so that modes stay in step. */
  private skipToNextWord(): void {
    const { scanner } = this;
    const { bytes } = scanner;
    const { end, tooLong } = scanner.lines;
    const hopeless = tooLong || bytes[scanner.at] === OPEN_COMMENT || this.block.mistake?.rule === LANGUAGE_RULES.limit;
    let at = hopeless ? end : Math.min(scanner.at + 1, end);
    for (; at < end && bytes[at] !== OPEN_COMMENT && bytes[at] !== SEMICOLON; at++) {
      const next = bytes[at + 1];
      const startsWord = isLetter(bytes[at] | 32) && (isDigit(next) || next === 45 || next === 46);
      if (startsWord && !isLetter(bytes[at - 1] | 32) && (bytes[at] | 32) !== 111) break;
    }
    scanner.at = at;
  }
}
