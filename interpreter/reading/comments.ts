import type { Effect } from "../actions.js";
import type { DiagnosticLog } from "../diagnostics.js";
import { DEBUG_SWITCH, normalName, type Parameters } from "../parameters.js";
import type { Scanner } from "./scanner.js";

export const OPEN_COMMENT = 40;
const CLOSE_COMMENT = 41;
export const SEMICOLON = 59;

export type Comment =
  | { readonly kind: "message"; readonly channel: "msg" | "debug" | "print"; readonly text: string }
  | { readonly kind: "abort"; readonly text: string }
  | { readonly kind: "silence"; readonly linesAhead: number; readonly rules: readonly string[] };

const MESSAGE = /^\s*(msg|debug|print|abort)\s*,(.*)$/is;
const SILENCE = /^\s*kerfline-disable-(next-)?line(?![\w-])(.*)$/is;
/** The first letters of those two, so that other comments need not be decoded. */
const FIRST_LETTERS = [..."mdpak"].map((letter) => letter.charCodeAt(0));

/** Takes the comment at the cursor, and gives what it asks for, if anything. */
export function readComment(scanner: Scanner): Comment | undefined {
  const { lines } = scanner;
  const bracketed = scanner.bytes[scanner.at] === OPEN_COMMENT;
  const end = bracketed ? closingOf(scanner) : lines.end;
  const start = ++scanner.at;
  const mayAsk = FIRST_LETTERS.includes(scanner.peek());
  scanner.at = bracketed ? end + 1 : end;
  if (!mayAsk) return undefined;
  const text = lines.text(start, end);
  const silence = SILENCE.exec(text);
  if (silence) {
    const rules =
      silence[2]
        .split(" --")[0]
        .toLowerCase()
        .match(/[a-z][\w-]*/g) ?? [];
    return { kind: "silence", linesAhead: silence[1] ? 1 : 0, rules };
  }
  const message = bracketed ? MESSAGE.exec(text) : null;
  if (!message) return undefined;
  const channel = message[1].toLowerCase() as "msg" | "debug" | "print" | "abort";
  return channel === "abort"
    ? { kind: channel, text: message[2].trim() }
    : { kind: "message", channel, text: message[2].trim() };
}

/** CAM programs put brackets inside comments, as in (T1 (6 mm)), and do not always balance them. */
function closingOf(scanner: Scanner): number {
  const { bytes } = scanner;
  const { end } = scanner.lines;
  let depth = 0;
  let last = -1;
  for (let at = scanner.at; at < end; at++) {
    if (bytes[at] === OPEN_COMMENT) depth++;
    if (bytes[at] === CLOSE_COMMENT) last = at;
    if (bytes[at] === CLOSE_COMMENT && --depth === 0) return at;
  }
  const onlyComment = last >= 0 && /^\s*;?\s*$/.test(scanner.lines.text(last + 1, end));
  return onlyComment ? last : scanner.fail("this comment has no closing )");
}

export function applySilences(comments: readonly Comment[], log: DiagnosticLog, file: string, line: number): void {
  for (const comment of comments) {
    if (comment.kind === "silence") log.silence(file, line + comment.linesAhead, comment.rules);
  }
}

export function messageOf(comment: Comment & { kind: "message" }, parameters: Parameters): Effect | undefined {
  if (comment.channel === "msg") return comment;
  if (comment.channel === "debug" && parameters.get(DEBUG_SWITCH) === 0) return undefined;
  return { ...comment, text: withValues(comment.text, parameters) };
}

/** Shows the parameters in a text, to the decimals set by %d, %f or %.Nf. */
export function withValues(text: string, parameters: Parameters): string {
  let decimals = 6;
  const expand = (found: string, places?: string, number?: string, name?: string): string => {
    if (found[0] === "%") {
      decimals = found === "%d" ? 0 : Number(places ?? 4);
      return "";
    }
    const value = parameters.get(number === undefined ? normalName(name ?? "") : Number(number));
    return value === undefined ? "######" : (Math.abs(value) < 0.0001 ? 0 : value).toFixed(decimals);
  };
  return text.replace(/%d|%f|%\.(\d)f|#(\d+)|#<([^<>]*)>/g, expand);
}
