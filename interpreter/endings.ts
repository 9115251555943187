import type { BlockError } from "./block-error.js";
import type { Rule } from "./diagnostics.js";
import { findOWord } from "./flow/o-words.js";
import type { Lines } from "./lines.js";
import type { Scanner } from "./reading/scanner.js";
import { LANGUAGE_RULES } from "./rules.js";
import type { State } from "./state.js";

/** What posts leave after the end to no effect: more ways of stopping, and tape marks. */
const HARMLESS = /^(?:N\d+)?(?:M0*(?:2|30|5|9)|%)*$/i;

/** The first line after the program's end that its author may have expected to run. */
export function firstLineAfterEnd(lines: Lines, scanner: Scanner): number | undefined {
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
export function describeOpenEnd(state: State, openedWithPercent: boolean, inMidWord: boolean): [Rule, string] {
  const cutting = state.spindle !== "off" && state.motion?.code !== "G0" && state.motion?.code !== "G80";
  let sign = cutting ? "it stops in mid-cut" : undefined;
  if (inMidWord) sign = "it stops in mid-word";
  if (openedWithPercent) sign = "it opens with % and never closes";
  return sign
    ? [LANGUAGE_RULES.truncated, `the file looks cut short: ${sign}, and has no M2 or M30`]
    : [LANGUAGE_RULES.missingEnd, "the program does not end with M2 or M30"];
}
