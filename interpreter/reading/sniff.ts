import type { Rule } from "../diagnostics.js";
import type { Lines } from "../lines.js";
import { LANGUAGE_RULES } from "../rules.js";

const SAMPLE_BYTES = 4096;
const SAMPLE_LINES = 300;
const HEATER = /^(?:N\d+\s*)?M\s*(104|109|140|190)\s*[STR]/i;
const EXTRUSION = /^(?:N\d+\s*)?G0?1\b[^;(]*\sE-?[\d.]/i;

export interface Misfit {
  readonly rule: Rule;
  readonly message: string;
  readonly line: number;
}

/**
 * Looks at the top of a file for signs that it is no milling program at all, which earns one error in place of
 * one for each line. `printsToo` says whether the dialect has been taught to print.
 */
export function sniff(lines: Lines, printsToo: () => boolean): Misfit | undefined {
  let bytes = 0;
  let controls = 0;
  let extrusions = 0;
  let firstSign = 0;
  const heaters = new Set<string>();
  for (let count = 0; count < SAMPLE_LINES && lines.number < 100 * SAMPLE_LINES && lines.next(); ) {
    for (let at = lines.start; at < lines.end && bytes < SAMPLE_BYTES; at++, bytes++) {
      if (lines.bytes[at] < 32 && lines.bytes[at] !== 9 && lines.bytes[at] !== 12) controls++;
    }
    // Slicers open with pages of comments.
    if (lines.bytes[lines.start] === 59) continue;
    count++;
    const text = lines.text(lines.start, Math.min(lines.end, lines.start + 100)).trim();
    const heater = HEATER.exec(text);
    if (heater) heaters.add(heater[1]);
    else if (EXTRUSION.test(text)) extrusions++;
    else continue;
    firstSign ||= lines.number;
  }
  lines.seek(0, 1);
  if (controls >= 3 && controls * 50 > bytes) {
    return { rule: LANGUAGE_RULES.notAProgram, message: "this is a binary file, not G-code text", line: 1 };
  }
  const prints = extrusions >= 10 || heaters.size + Math.min(extrusions, 1) >= 2;
  if (!prints || printsToo()) return undefined;
  const message = "this is a 3D printer file: it heats or extrudes, which a Grbl machine cannot";
  return { rule: LANGUAGE_RULES.printerFile, message, line: firstSign };
}
