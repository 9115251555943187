import type { Frame, Offsets } from "../../interpreter/actions.js";
import { differing, show, Z } from "../../interpreter/vector.js";
import { BoardError } from "../board-error.js";
import { describeCleared, SAME_OFFSET } from "../grbl/passing-offsets.js";
import type { JournalState } from "./journal-format.js";
import type { Situation } from "./takeup.js";
import { lastOffsetsIn, rezeroedSince } from "./trust.js";

// A reset clears the work system, G92 and the tool length. A journal that fits the program puts them back. These
// judge the starts that take the board as it is. Each throws, or gives its cautions.

/** Offsets that the stopped job rested on, and that neither the board nor the program, by `frame`, now has. */
export function judgeCleared({ standing, options }: Situation, journal: JournalState, frame: Frame): string[] {
  const now = standing.offsets;
  const last = lastOffsetsIn(journal);
  const was: Offsets = {
    ...now,
    system: frame.system === now.system ? journal.header.offsets.system : now.system,
    g92: differing(frame.shift.value, now.g92, SAME_OFFSET) === 0 ? last.g92 : now.g92,
    toolLength: Math.abs(frame.tool.value[Z] - now.toolLength) <= SAME_OFFSET ? last.toolLength : now.toolLength,
  };
  const cleared = describeCleared(was, now);
  if (!cleared) return [];
  const what = `the earlier run had ${cleared}, and the board no longer does`;
  if (options.fromLine === undefined || options.trustPosition || rezeroedSince(journal, standing)) {
    return [`${what}, so check the work zero`];
  }
  const advice =
    "Use --resume with the unchanged file, or set the work zero again. If it is right as it is, add --trust-position.";
  throw new BoardError("refused", `cannot begin at line ${options.fromLine}: ${what}`, { advice });
}

/** A Z zero that was set without the program's tool length has that length in it already. */
export function judgeLength(
  { standing, options }: Situation,
  journal: JournalState | undefined,
  frame: Frame,
): string[] {
  const { offsets } = standing;
  const length = frame.tool.value[Z];
  const added = length - offsets.toolLength;
  if (Math.abs(added) <= SAME_OFFSET) return [];
  const effect = `the program's tool length would put the cut ${show(Math.abs(added), 3)} mm too ${added < 0 ? "deep" : "high"}`;
  const zeroed = journal !== undefined && rezeroedSince(journal, standing, 1 << Z);
  // From the top, the program sets its length as it does in every run.
  if (options.fromLine === undefined && !zeroed) return [];
  if (options.fromLine === undefined || !zeroed) {
    return [`if Z has been zeroed with this tool since the job stopped, ${effect}`];
  }
  const advice = `Enter G21 G43.1 Z${show(length, 3)} in \`kerfline console\`, then zero Z with this tool unless it reads right, and try again.`;
  const message = `cannot begin at line ${options.fromLine}: if the new Z zero was set with this tool, ${effect}`;
  throw new BoardError("refused", message, { advice });
}
