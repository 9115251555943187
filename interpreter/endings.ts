import type { BlockError } from "./block-error.js";
import type { DiagnosticLog, Rule } from "./diagnostics.js";
import type { Calls } from "./flow/calls.js";
import { findOWord, type OWord } from "./flow/o-words.js";
import { neverClosed, unclosed } from "./flow/open-blocks.js";
import type { Lines } from "./lines.js";
import type { Parameters } from "./parameters.js";
import { describeUnread } from "./presets.js";
import type { Scanner } from "./reading/scanner.js";
import { LANGUAGE_RULES } from "./rules.js";
import type { Run } from "./run.js";
import type { State } from "./state.js";

export interface EndingsHost {
  readonly run: Run;
  readonly calls: Calls;
  readonly scanner: Scanner;
  readonly parameters: Parameters;
  /** The source is a few lines, which need not end like a program. */
  readonly fragment: boolean;
  oWordOf(lines: Lines): OWord | undefined;
  log(): DiagnosticLog;
}

/** Reports what is wrong with the way that a program or a call ends. */
export class Endings {
  /** How much the file has shown so far. A file of nothing but subroutines is a library, and needs no end. */
  seen: "nothing" | "definitions" | "code" = "nothing";
  openedWithPercent = false;
  endedInMidWord = false;

  constructor(private readonly host: EndingsHost) {}

  /** At M2, M30 or the closing %. */
  finished(): void {
    const { calls, scanner, run } = this.host;
    this.warnOfUnread();
    this.leavingCall();
    const line = calls.depth === 0 ? firstLineAfterEnd(calls.current.lines, scanner) : undefined;
    const message = `this line and what follows never run: the program ends on line ${run.line}`;
    if (line !== undefined) this.report(LANGUAGE_RULES.afterEnd, message, line);
  }

  /** LinuxCNC lets a block that is never closed pass here, and a loop that has lost its end then runs once. */
  leavingCall(): void {
    const { calls, run, oWordOf } = this.host;
    if (calls.current.open.length === 0) return;
    const { line } = run;
    const block = neverClosed(calls.current, oWordOf);
    run.line = line;
    if (!block) return;
    const effect = block.keyword === "if" ? "takes in every later line" : "runs only once";
    this.report(LANGUAGE_RULES.unclosedBlock, `${unclosed(block)}, so it ${effect}`, block.line);
  }

  /** Whether the file has run out inside a block or a subroutine, which is then reported. */
  brokeOff(): boolean {
    const { open, subroutine, scope } = this.host.calls.current;
    const block = open.at(-1);
    if (block) this.report(LANGUAGE_RULES.controlFlow, unclosed(block), block.line);
    else if (subroutine) {
      const closer = subroutine.keyword === "sub" ? "endsub" : "M99";
      this.report(LANGUAGE_RULES.controlFlow, `${scope.subroutine} has no ${closer}`, subroutine.line);
    }
    return block !== undefined || subroutine !== undefined;
  }

  /** The file has run out in the main program. */
  ranOut(): void {
    const { fragment, run, log } = this.host;
    this.warnOfUnread();
    if (fragment || this.seen === "definitions") return;
    const openEnd = describeOpenEnd(run.state, this.openedWithPercent, this.endedInMidWord);
    if (this.seen === "code") this.report(...openEnd, run.line);
    else if (log().errors === 0) this.report(LANGUAGE_RULES.notAProgram, "the file is empty: it holds no G-code", 1);
  }

  private warnOfUnread(): void {
    const { fragment, parameters, log } = this.host;
    if (fragment || this.seen !== "code" || log().errors > 0) return;
    for (const message of describeUnread(parameters)) this.report(LANGUAGE_RULES.unusedSet, message, 1);
  }

  private report(rule: Rule, message: string, line: number): void {
    this.host.log().report(rule, message, { line, scope: this.host.calls.current.scope });
  }
}

/** What posts leave after the end to no effect: more ways of stopping, and tape marks. */
const HARMLESS = /^(?:N\d+)?(?:M0*(?:2|30|5|9)|%)*$/i;

/** The first line after the program's end that its author may have expected to run. */
function firstLineAfterEnd(lines: Lines, scanner: Scanner): number | undefined {
  while (lines.next()) {
    scanner.begin(lines);
    // Subroutines belong here.
    if (findOWord(scanner)) return undefined;
    const code = lines.text().replace(/\(.*|;.*|[\s\p{Cc}]/gu, "");
    if (!HARMLESS.test(code)) return lines.number;
  }
  return undefined;
}

/** What is left of a word, an expression, a name or a comment that was cut off, from where reading it failed. */
const STUMP = /^(?:[a-z]?[-+.\s]*|\([^)]*|<[^>]*)$/i;

/** Whether the mistake at `place` is that the file ends there. */
export function endsInMidWord(lines: Lines, mistake: BlockError, place: number): boolean {
  return lines.last && mistake.rule === LANGUAGE_RULES.syntax && STUMP.test(lines.text(place));
}

/** What to say of a file that runs out with no M2, M30 or closing %. */
function describeOpenEnd(state: State, openedWithPercent: boolean, inMidWord: boolean): [Rule, string] {
  const cutting = state.spindle !== "off" && state.motion?.code !== "G0" && state.motion?.code !== "G80";
  let sign = cutting ? "it stops in mid-cut" : undefined;
  if (inMidWord) sign = "it stops in mid-word";
  if (openedWithPercent) sign = "it opens with % and never closes";
  return sign
    ? [LANGUAGE_RULES.truncated, `the file looks cut short: ${sign}, and has no M2 or M30`]
    : [LANGUAGE_RULES.missingEnd, "the program does not end with M2 or M30"];
}
