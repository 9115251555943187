import type { Lines } from "../lines.js";
import { type Call, type OpenBlock, resumeAfter } from "./calls.js";
import { nameOf, type OWord } from "./o-words.js";

export const CLOSERS = { if: "endif", while: "endwhile", do: "while", repeat: "endrepeat" } as const;

export function unclosed({ label, keyword, line }: OpenBlock): string {
  return `${nameOf(label)} ${keyword} on line ${line} has no ${nameOf(label)} ${CLOSERS[keyword]}`;
}

/** A call may end inside its blocks. Gives the innermost that the lines ahead would not have closed either. */
export function neverClosed(call: Call, oWordOf: (lines: Lines) => OWord | undefined): OpenBlock | undefined {
  const { open, lines, subroutine } = call;
  const { offset, number } = lines;
  let index = open.length - 1;
  while (index >= 0 && lines.next()) {
    const word = oWordOf(lines);
    if (subroutine && (word?.keyword === "endsub" || word?.keyword === "program")) break;
    if (word?.label === open[index].label && word.keyword === CLOSERS[open[index].keyword]) index--;
  }
  resumeAfter(lines, offset, number);
  return open[index];
}
