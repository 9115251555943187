import type { Rule } from "../diagnostics.js";
import { withoutMarks } from "../encoding.js";
import type { Lines } from "../lines.js";
import type { Source } from "../source.js";
import { LineBuffer } from "./line-buffer.js";
import { bypassesBuffer, REALTIME, realtimeEffect } from "./realtime.js";

export const REALTIME_BYTE: Rule = {
  id: "realtime-byte",
  level: "error",
  summary: "A byte that Grbl obeys at once, even in a comment",
};

export const STRAY_BYTE: Rule = {
  id: "stray-byte",
  level: "warning",
  summary: "A ?, which Grbl answers with a report, or a character of code that it drops",
};

export interface StrayByte {
  readonly rule: Rule;
  readonly message: string;
  readonly column: number;
}

/** What the halves of a UTF-16 character do to a comment. */
const BREAKS_COMMENT: Readonly<Record<number, string>> = {
  10: "ends the line",
  13: "ends the line",
  41: "ends a comment",
};

export function isUtf16(source: Source): boolean {
  const first = new Uint8Array(1);
  source.read(first, 0);
  return first[0] !== 0xef && withoutMarks(source) !== source;
}

function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, "0");
}

function nameOf(character: string): string {
  return /[\p{L}\p{N}\p{P}\p{S}]/u.test(character) ? `"${character}"` : `U+${hex(character.codePointAt(0) ?? 0, 4)}`;
}

/**
 * The characters of a line that never reach Grbl's parser, each named once.
 *
 * A sender puts on the wire either the file's own bytes or, having decoded it, UTF-8. Grbl drops the bytes of a
 * byte-order mark and skips the NULs of UTF-16, so ASCII arrives intact in any encoding and earns no remark.
 * Any other character of a UTF-16 file is judged in both forms.
 */
export function strayBytes(lines: Lines, utf16: boolean, mist: boolean): StrayByte[] {
  const raw = lines.bytes.subarray(lines.start, lines.end);
  const characters = [...lines.text()];
  const oneByteEach = characters.length === raw.length;
  const seen = new LineBuffer();
  const found = new Map<string, StrayByte>();
  for (const [index, character] of characters.entries()) {
    const bytes = oneByteEach ? [raw[index]] : [...new TextEncoder().encode(character)];
    if (!bypassesBuffer(bytes[0])) {
      seen.push(bytes[0]);
      continue;
    }
    const finding = judge(character, bytes, utf16, mist, seen.inComment);
    if (finding && !found.has(finding.message)) found.set(finding.message, { ...finding, column: index + 1 });
  }
  return [...found.values()];
}

function judge(
  character: string,
  bytes: readonly number[],
  utf16: boolean,
  mist: boolean,
  inComment: boolean,
): Omit<StrayByte, "column"> | undefined {
  const name = nameOf(character);
  const where = inComment ? ", even in a comment" : "";
  const command = bytes.find((byte) => realtimeEffect(byte, mist));
  if (command !== undefined) {
    const subject = command < 0x80 ? name : `${name} is sent with the byte 0x${hex(command, 2)}, which`;
    const message = `${subject} ${realtimeEffect(command, mist)} as soon as Grbl receives it${where}`;
    return { rule: command === REALTIME.status ? STRAY_BYTE : REALTIME_BYTE, message };
  }
  const units = utf16 ? character.split("").map((unit) => unit.charCodeAt(0)) : [];
  for (const byte of units.flatMap((unit) => [unit & 0xff, unit >> 8])) {
    const effect = byte === REALTIME.status ? undefined : (realtimeEffect(byte, mist) ?? BREAKS_COMMENT[byte]);
    if (effect) {
      const message = `sent as UTF-16, ${name} has the byte 0x${hex(byte, 2)}, which ${effect}; save the file as ASCII`;
      return { rule: REALTIME_BYTE, message };
    }
  }
  return inComment ? undefined : { rule: STRAY_BYTE, message: `Grbl drops ${name} and reads the line without it` };
}
