import type { Location } from "../actions.js";
import type { DiagnosticLog, Rule } from "../diagnostics.js";
import { Lines, MAX_LINE_BYTES } from "../lines.js";
import { sniff } from "../reading/sniff.js";
import { LANGUAGE_RULES } from "../rules.js";
import type { Source } from "../source.js";
import { GrblDialect } from "./dialect.js";
import { STATUS } from "./errors.js";
import { LineBuffer } from "./line-buffer.js";
import type { GrblOptions } from "./memory.js";
import { bypassesBuffer } from "./realtime.js";
import { REJECTED, Rejection } from "./rejection.js";
import type { MachineState, Step } from "./steps.js";
import { isUtf16, REALTIME_BYTE, STRAY_BYTE, strayBytes } from "./stray-bytes.js";

export type VerbatimOptions = GrblOptions;

export const VERBATIM_RULES: Readonly<Record<"grblError" | "realtimeByte" | "strayByte", Rule>> = {
  grblError: REJECTED,
  realtimeByte: REALTIME_BYTE,
  strayByte: STRAY_BYTE,
};

/**
 * Reports each line that stock Grbl 1.1 would reject if a sender streamed the file as it is, and each byte that
 * the board would take as a command. The board starts unlocked at machine zero, and a probe runs its full length.
 */
export function checkVerbatim(source: Source, log: DiagnosticLog, options: VerbatimOptions = {}): void {
  const lines = new Lines(source);
  const dialect = new GrblDialect(options);
  const line = new LineBuffer();
  const scope = { file: source.name };
  const utf16 = isUtf16(source);
  const here = (): Location => ({ line: lines.number, scope });
  // A printer's file is text, and Grbl has an answer to each of its lines.
  const binary = sniff(lines, () => true);
  if (binary) {
    log.report(binary.rule, binary.message, { line: binary.line, scope });
    return;
  }
  let state: MachineState = "Idle";
  let blank = true;
  while (lines.next()) {
    if (lines.tooLong) {
      log.report(LANGUAGE_RULES.limit, `the line is longer than ${MAX_LINE_BYTES} bytes`, here());
      return;
    }
    const { bytes, start, end } = lines;
    let stray = false;
    line.clear();
    for (let at = start; at < end; at++) {
      if (bypassesBuffer(bytes[at])) stray = true;
      else line.push(bytes[at], at);
    }
    blank &&= line.length === 0 && !stray && lines.text().trim() === "";
    if (stray) {
      for (const { rule, message, column } of strayBytes(lines, utf16, dialect.memory.mist)) {
        log.report(rule, message, here(), column);
      }
    }
    const outcome = dialect.execute(line, state);
    if (outcome instanceof Rejection) {
      const message = `Grbl answers error:${outcome.status}: ${causeOf(outcome, state)}`;
      log.report(REJECTED, message, here(), lines.columnAt(line.originOf(outcome.at)), outcome.status);
      // The jog ends sooner or later, and one mistake should be one diagnostic.
      if (state === "Jog") state = "Idle";
    } else {
      for (const step of outcome) state = stateAfter(step, state, dialect);
    }
  }
  if (blank) log.report(LANGUAGE_RULES.notAProgram, "the file is empty", { line: 1, scope });
}

function causeOf({ status, message }: Rejection, state: MachineState): string {
  if (status === STATUS.locked && state === "Jog") return "it takes no G-code until the jog before it has ended";
  if (status === STATUS.locked) return "it is locked after $SLP until $X or $H";
  if (status !== STATUS.notIdle || state !== "Run") return message;
  return "this $ command would arrive while the moves before it are running; put G4 P0 first, which waits for them";
}

/** The state in which the next line finds the board. A sender is always ahead of the motors. */
function stateAfter(step: Step, state: MachineState, dialect: GrblDialect): MachineState {
  const { modes, memory } = dialect;
  switch (step.kind) {
    case "rapid":
    case "feed":
    case "arc":
      return state === "Idle" && step.to.some((value, axis) => value !== step.from[axis] || step.arc) ? "Run" : state;
    case "jog":
      return "Jog";
    case "list":
      return state;
    case "unlock":
      return state === "Alarm" ? "Idle" : state;
    case "home":
      modes.position = modes.position.map((_, axis) => memory.homeOf(axis));
      return "Idle";
    case "check":
    case "restored":
    case "sleep":
      if (step.kind === "check" && state !== "Check") return "Check";
      dialect.reset(modes.position);
      return step.kind === "sleep" ? "Alarm" : "Idle";
    default:
      return state === "Run" ? "Idle" : state;
  }
}
