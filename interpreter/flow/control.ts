import { ALREADY_REPORTED, BlockError } from "../block-error.js";
import { Doubt } from "../certainty.js";
import { type Limits, pastLimit } from "../limits.js";
import type { Lines } from "../lines.js";
import { ARGUMENTS, type Parameters, type ParameterValue } from "../parameters.js";
import { OPEN_COMMENT, readComment, SEMICOLON } from "../reading/comments.js";
import { type Expressions, OPEN_BRACKET } from "../reading/expressions.js";
import { describeMistake } from "../reading/mistakes.js";
import { END, type Scanner } from "../reading/scanner.js";
import { LANGUAGE_RULES } from "../rules.js";
import type { State } from "../state.js";
import { type Calls, type OpenBlock, resumeAfter } from "./calls.js";
import { type Keyword, nameOf, type OWord, readOWord } from "./o-words.js";
import { CLOSERS, unclosed } from "./open-blocks.js";
import type { Subroutines } from "./subroutines.js";

export interface ControlHost {
  readonly state: State;
  readonly scanner: Scanner;
  readonly expressions: Expressions;
  readonly parameters: Parameters;
  readonly calls: Calls;
  readonly subroutines: Subroutines;
  readonly limits: Limits;
  /** The O-word on a line that is being skipped. */
  oWordOf(lines: Lines): OWord | undefined;
  /** Reports a mistake at the cursor. */
  mistake(error: BlockError): void;
  relyOn(doubt: Doubt, what: string): void;
  leave(value: ParameterValue | undefined): void;
}

function wrong(message: string): never {
  throw new BlockError(LANGUAGE_RULES.controlFlow, message);
}

/** Carries out O-words, by moving about in the file. */
export class Control {
  constructor(private readonly host: ControlHost) {}

  /** Runs the O-word at the cursor. */
  run(): void {
    const { scanner, expressions, calls } = this.host;
    const place = scanner.at;
    const word = readOWord(scanner, expressions);
    const values = this.readValues(word.keyword);
    scanner.at = place;
    const { label, keyword } = word;
    const call = calls.current;
    // A condition that could not be worked out skips its whole block, so that it is reported once.
    const broken = values.some((each) => each.doubt === Doubt.broken);
    const test = broken ? 0 : (values[0]?.value ?? 0);
    switch (keyword) {
      case "program":
      case "sub":
        return this.define(word);
      case "call":
        if (broken) throw ALREADY_REPORTED;
        return calls.enter(label, values);
      case "return":
      case "endsub":
        // As in LinuxCNC, a return may carry any label.
        if (call.subroutine?.keyword !== "sub" || (keyword === "endsub" && call.label !== label))
          wrong(`${nameOf(label)} ${keyword} is not inside ${nameOf(label)} sub`);
        if (keyword === "endsub") this.requireAllClosed();
        return this.host.leave(values[0]);
      case "if":
        this.begin(label, keyword, 0);
        return test === 0 ? this.nextBranch(label, broken) : undefined;
      case "elseif":
      case "else":
        return this.skipBlock(this.innermost(word, "if"));
      case "endif":
        this.innermost(word, "if");
        return this.endBlock();
      case "do":
        this.begin(label, keyword, 0);
        return;
      case "while":
        return this.loopWhile(label, test, values[0].doubt === Doubt.touch);
      case "repeat":
        return this.repeat(label, roundHalfToEven(test));
      case "endwhile": {
        const block = this.innermost(word, "while");
        return call.lines.seek(block.offset, block.line);
      }
      case "endrepeat": {
        const block = this.innermost(word, "repeat");
        return --block.remaining > 0 ? resumeAfter(call.lines, block.offset, block.line) : this.endBlock();
      }
      default:
        return this.leaveTurn(word);
    }
  }

  private requireAllClosed(): void {
    const block = this.host.calls.current.open.splice(0).at(-1);
    if (block) wrong(unclosed(block));
  }

  private define(word: OWord): void {
    const { source, lines, subroutine } = this.host.calls.current;
    if (word.keyword === "sub" && subroutine) wrong(`${nameOf(word.label)} sub is inside another subroutine`);
    if (word.keyword !== "sub") return;
    const { offset, number } = lines;
    this.skipTo(word, ["endsub"]);
    const end = { offset: lines.offset, number: lines.number };
    resumeAfter(lines, offset, number);
    try {
      this.host.subroutines.define(word, source, lines);
    } catch (error) {
      this.host.scanner.begin(lines);
      this.host.mistake(error as BlockError);
    }
    resumeAfter(lines, end.offset, end.number);
  }

  /** Offline every probe gives the same answer, so a loop that probes until #5070 changes is left after one turn. */
  private loopWhile(label: string, test: number, onAssumedTouch: boolean): void {
    const { open, lines } = this.host.calls.current;
    const top = open.at(-1);
    const turned =
      top?.label === label && (top.keyword === "do" || (top.keyword === "while" && top.offset === lines.offset));
    const block = turned ? top : this.begin(label, "while", 0);
    const goesOn = test !== 0 && !(turned && onAssumedTouch && block.probes !== this.host.state.probe.count);
    if (block.keyword === "while") {
      if (!goesOn) this.skipBlock(block);
    } else if (goesOn) resumeAfter(lines, block.offset, block.line);
    else this.endBlock();
  }

  private repeat(label: string, times: number): void {
    const { limits } = this.host;
    if (times > limits.steps) {
      throw new BlockError(LANGUAGE_RULES.limit, `repeating ${times} times is ${pastLimit("steps", limits)}`);
    }
    const block = this.begin(label, "repeat", times);
    if (times <= 0) this.skipBlock(block);
  }

  /** break and continue. */
  private leaveTurn({ label, keyword }: OWord): void {
    const { open, lines } = this.host.calls.current;
    const index = open.findLastIndex((block) => block.label === label && block.keyword !== "if");
    if (index < 0) wrong(`${nameOf(label)} ${keyword} is not inside a loop called ${nameOf(label)}`);
    open.length = index + 1;
    const block = open[index];
    if (keyword === "break") return this.skipBlock(block);
    this.skipTo(block, [CLOSERS[block.keyword]]);
    lines.seek(lines.offset, lines.number);
  }

  /** Goes on in the first later branch that holds. */
  private nextBranch(label: string, broken: boolean): void {
    const block = this.host.calls.current.open.at(-1) as OpenBlock;
    if (broken) return this.skipBlock(block);
    for (;;) {
      const keyword = this.skipTo({ label, keyword: "if" }, ["elseif", "else", "endif"]);
      const [condition] = this.readValues(keyword);
      if (keyword === "endif") return this.endBlock();
      if (condition?.doubt === Doubt.broken) return this.skipBlock(block);
      if (keyword === "else" || condition.value !== 0) return;
    }
  }

  private begin(label: string, keyword: OpenBlock["keyword"], remaining: number): OpenBlock {
    const { calls, limits } = this.host;
    const { open, lines } = calls.current;
    if (open.length >= limits.nesting) {
      throw new BlockError(LANGUAGE_RULES.limit, `O-word blocks are nested ${pastLimit("nesting", limits)}`);
    }
    const twin = open.find((block) => block.label === label);
    if (twin) throw new BlockError(UNRECOVERABLE, `${nameOf(label)} is still open from line ${twin.line}`);
    const block = {
      label,
      keyword,
      offset: lines.offset,
      line: lines.number,
      remaining,
      probes: this.host.state.probe.count,
    };
    open.push(block);
    return block;
  }

  private innermost({ label, keyword }: OWord, opener: OpenBlock["keyword"]): OpenBlock {
    const top = this.host.calls.current.open.at(-1);
    if (top?.label === label && top.keyword === opener) return top;
    const instead = top ? `: ${nameOf(top.label)} ${top.keyword} on line ${top.line} is still open` : "";
    throw new BlockError(
      UNRECOVERABLE,
      `${nameOf(label)} ${keyword} has no ${nameOf(label)} ${opener} to belong to${instead}`,
    );
  }

  private endBlock(): void {
    this.host.calls.current.open.pop();
  }

  private skipBlock(block: OpenBlock): void {
    this.skipTo(block, [CLOSERS[block.keyword]]);
    this.endBlock();
  }

  /** Goes to the next line with this label and one of `keywords`, and leaves the cursor after the keyword. */
  private skipTo({ label, keyword }: OWord, keywords: readonly Keyword[]): Keyword {
    const call = this.host.calls.current;
    const { lines } = call;
    const { offset, number } = lines;
    while (lines.next()) {
      const word = this.host.oWordOf(lines);
      if (word?.label === label && keywords.includes(word.keyword)) return word.keyword;
      if (word?.keyword === "endsub" && call.subroutine) break;
    }
    resumeAfter(lines, offset, number);
    this.host.scanner.begin(lines);
    throw new BlockError(UNRECOVERABLE, `${nameOf(label)} ${keyword} has no ${nameOf(label)} ${keywords.at(-1)}`);
  }

  /** Reads the rest of the line. If it fails, the mistake is reported and one broken value stands for them all. */
  private readValues(keyword: Keyword): ParameterValue[] {
    const { scanner, expressions, parameters } = this.host;
    const isTest = keyword === "if" || keyword === "elseif" || keyword === "while" || keyword === "repeat";
    const most = keyword === "call" ? ARGUMENTS : Number(isTest || keyword === "return" || keyword === "endsub");
    const values: ParameterValue[] = [];
    try {
      for (let byte = scanner.peek(); byte !== END; byte = scanner.peek()) {
        parameters.doubt = Doubt.none;
        if (byte === OPEN_COMMENT || byte === SEMICOLON) readComment(scanner);
        else if (byte === OPEN_BRACKET && values.length < most) {
          values.push({ value: expressions.bracketed(), doubt: parameters.doubt });
        } else scanner.fail(describeMistake(scanner, values.length < most ? "a value in [ ]" : "the end of the line"));
      }
      if (isTest && values.length === 0) scanner.fail(`${keyword} needs a value in [ ]`);
    } catch (error) {
      if (!(error instanceof BlockError)) throw error;
      this.host.mistake(error);
      return [{ value: 1, doubt: Doubt.broken }];
    }
    if (isTest && values[0].doubt !== Doubt.broken) this.host.relyOn(values[0].doubt, "this branch");
    return values;
  }
}

/** The same rule, for mistakes after which nobody can say which line comes next. */
export const UNRECOVERABLE = { ...LANGUAGE_RULES.controlFlow };

/** As LinuxCNC counts a repeat. */
function roundHalfToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}
