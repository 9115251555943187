import { Args, letterOf, slotOf } from "../args.js";
import type { Registry } from "../registry.js";
import type { GrblContext, GrblEntry } from "./context.js";
import { STATUS } from "./errors.js";
import { f32, toByte, toInt32 } from "./float32.js";
import type { LineBuffer } from "./line-buffer.js";
import { Rejection } from "./rejection.js";

const G = slotOf("G");
const M = slotOf("M");
const T = slotOf("T");
/** Grbl refuses any other letter as it reads, before it asks whether a code wants it. */
const READABLE = Args.mask("FIJKLNPRSTXYZ");
const NEVER_NEGATIVE = Args.mask("FNPST");
const MAX_TOOL = 255;
/** With a fraction that it lacks, Grbl calls these G codes unsupported, and the others not whole. */
const HAVE_FRACTIONS = [28, 30, 38, 43, 61, 90, 91, 92];

const NOT_A_LETTER: Readonly<Record<string, string>> = {
  "%": "Grbl does not know the % that marks a program's start and end",
  "#": "Grbl has no parameters",
  "[": "Grbl has no expressions",
  ",": "Grbl reads a decimal point, not a comma",
  ")": "a comment ends at its first ), so Grbl reads this one as code",
  $: "a $ command needs a line of its own",
};

/** The codes and words of one line, read as Grbl reads them: the first fault from the left is the one it names. */
export class Words {
  readonly args = new Args();
  /** In the order of the line, each with its index there. */
  readonly codes: GrblEntry[] = [];
  readonly codesAt: number[] = [];
  count = 0;
  /** The code that has claimed the axis words, and the one of the motion group. */
  axisOwner: GrblEntry | undefined = undefined;
  motion: GrblEntry | undefined = undefined;
  private readonly wordsAt = new Int32Array(32);
  private readonly registry: Registry<GrblContext>;

  constructor(registry: Registry<GrblContext>) {
    this.registry = registry;
  }

  read(line: LineBuffer, from: number): void {
    this.args.clear();
    this.count = 0;
    this.axisOwner = undefined;
    this.motion = undefined;
    for (let at = from; at < line.length; at = line.cursor) {
      const slot = line.at(at) - 64;
      if (slot < 1 || slot > 26) throw notALetter(line, at);
      line.cursor = at + 1;
      const value = line.readNumber();
      if (Number.isNaN(value)) throw noNumber(line, at);
      if (slot === G || slot === M) this.addCode(line, at, slot === G, value);
      else this.addWord(at, slot, value);
    }
  }

  /** The index of a letter's word in the line, if it is there. */
  indexOf(letter: string | undefined): number | undefined {
    return letter !== undefined && this.args.has(letter) ? this.wordsAt[slotOf(letter)] : undefined;
  }

  private addWord(at: number, slot: number, value: number): void {
    if (((READABLE >> slot) & 1) === 0) {
      throw new Rejection(STATUS.unsupported, `stock Grbl has no ${letterOf(slot)} word`, at);
    }
    if (slot === T && value > MAX_TOOL) throw new Rejection(STATUS.badTool, `T can be at most ${MAX_TOOL}`, at);
    if (!this.args.put(slot, value)) throw new Rejection(STATUS.repeatedWord, `${letterOf(slot)} comes twice`, at);
    if (value < 0 && (NEVER_NEGATIVE >> slot) & 1) {
      throw new Rejection(STATUS.negative, `${letterOf(slot)} cannot be negative`, at);
    }
    this.wordsAt[slot] = at;
  }

  private addCode(line: LineBuffer, at: number, isG: boolean, value: number): void {
    const whole = toByte(value);
    const scaled = f32(100 * f32(value - whole));
    const hundredths = isG && whole === 49 ? 0 : toInt32(Math.sign(scaled) * Math.round(Math.abs(scaled))) & 0xffff;
    const entry = hundredths < 100 ? this.registry.find(isG, whole + hundredths / 100) : undefined;
    // Grbl sees the clash over the axis words before it looks at the fraction of a motion code or G43.
    const wantsAxes = entry ? entry.axes : isG && (whole <= 3 || whole === 38 || whole === 43);
    if (wantsAxes && this.axisOwner) {
      const clash = `${this.axisOwner.code} and ${line.text(at, line.cursor)}`;
      throw new Rejection(STATUS.axisConflict, `${clash} both want the axis words, so they need a line each`, at);
    }
    if (!entry) {
      const code = line.text(at, line.cursor);
      const notWhole = isG ? this.registry.find(true, whole) && !HAVE_FRACTIONS.includes(whole) : hundredths > 0;
      throw new Rejection(notWhole ? STATUS.notWhole : STATUS.unsupported, `stock Grbl has no ${code}`, at);
    }
    for (let index = 0; index < this.count; index++) {
      if (this.codes[index].group !== entry.group) continue;
      throw new Rejection(STATUS.modalConflict, `${this.codes[index].code} and ${entry.code} cannot share a line`, at);
    }
    if (entry.axes) this.axisOwner = entry;
    if (entry.group === "motion") this.motion = entry;
    this.codes[this.count] = entry;
    this.codesAt[this.count++] = at;
  }
}

function notALetter(line: LineBuffer, at: number): Rejection {
  const character = line.text(at, at + 1);
  const shown = line.at(at) === 0x7f ? "a DEL character" : `"${character}"`;
  return new Rejection(STATUS.expectedLetter, NOT_A_LETTER[character] ?? `${shown} stands where a letter should`, at);
}

function noNumber(line: LineBuffer, at: number): Rejection {
  const follower = line.text(at + 1, Math.min(at + 2, line.length));
  const reason = follower === "#" || follower === "[" ? `: ${NOT_A_LETTER[follower]}` : "";
  return new Rejection(STATUS.badNumber, `${line.text(at, at + 1)} has no number${reason}`, at);
}
