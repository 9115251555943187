import { describe, expect, test } from "vitest";
import { DiagnosticLog } from "../../../interpreter/diagnostics.js";
import { checkVerbatim, type VerbatimOptions } from "../../../interpreter/grbl/verbatim.js";
import { textSource } from "../../../interpreter/source.js";

function diagnose(content: string | Uint8Array, options?: VerbatimOptions) {
  const log = new DiagnosticLog();
  checkVerbatim(textSource(content), log, options);
  return log.list();
}

/** Each diagnostic as "line:column" and Grbl's number, or else the rule. */
function brief(content: string | Uint8Array, options?: VerbatimOptions) {
  return diagnose(content, options).map((each) => `${each.line}:${each.column} ${each.grblError ?? each.rule}`);
}

test.each([
  ["%", "1:1 1", /%/],
  ["G1 X1,5 F100", "1:6 1", /comma/],
  ["(a (b) c) G0", "1:8 2", /C has no number/],
  ["G0 X#1", "1:4 2", /parameters/],
  ["(été) g0  x1 (y) i5", "1:18 36", /uses I/],
  ["T1 M6", "1:4 20", /no M6/],
  ["G21 G1 X1", "1:5 22", /feed rate/],
  ["G0 G28 Z0", "1:4 24", /G0 and G28/],
  ["F100 G2 X10 I5.1", "1:6 33", /5.1 mm at its start and 4.9 mm/],
  ["F100 G2 X10 R4.999", "1:13 34", /4.999 mm/],
  [`G0 X${"1".repeat(80)}`, "1:81 11", /79/],
  ["$110 = -5", "1:8 4", /negative/],
  ["$99=1", "1:1 3", /\$99/],
])("%s is blamed at the right column", (line, expected, cause) => {
  expect(brief(line)).toEqual([expected]);
  expect(diagnose(line)[0].message).toMatch(cause);
});

describe("the machine", () => {
  const homing = { enabled: true };

  test("decides on M7, $H and the jog's reach", () => {
    expect(brief("M7\n$H\n$J=X5F100")).toEqual(["1:1 20", "2:1 5"]);
    expect(brief("M7\n$H\n$J=X5F100", { mist: true, homing, softLimits: true })).toEqual(["3:1 15"]);
    expect(brief("$22=1\n$H")).toEqual([]);
  });

  test("places an arc after G53 by its offsets", () => {
    const zero = [0, 0, 0];
    const offsets = { origins: [[-50, 0, 0]], g28: zero, g30: zero, g92: zero, toolLength: 0, system: 1 };
    expect(brief("G53 G0 X-50\nG2 X10 I5 F100")).toEqual(["2:1 33"]);
    expect(brief("G53 G0 X-50\nG2 X10 I5 F100", { offsets })).toEqual([]);
  });

  test("is still moving when the next line arrives", () => {
    expect(brief("G0 X5\n$H\nG4 P0\n$H", { homing })).toEqual(["2:1 8"]);
    expect(brief("$J=X5F100\nG0 X0\nG0 X1")).toEqual(["2:1 9"]);
  });
});

describe("bytes that never reach the parser", () => {
  const utf16 = (text: string) => Buffer.from(text, "utf16le");

  test.each([
    ["G0 X1 (hi!!)", "1:10 realtime-byte", /holds the machine/],
    ["G0 X1 ; ~3 mm", "1:9 realtime-byte", /ends a hold/],
    ["G0 X1 (Ä)", "1:8 realtime-byte", /0x84.*door/],
    ["G0 X−1", "1:5 realtime-byte", /0x92.*feed override/],
    ["G0\u00a0X1", "1:3 realtime-byte", /U\+00A0.*flood/],
    ["G0 X1 \x18", "1:7 realtime-byte", /U\+0018 resets/],
    [Buffer.from("(a \x96 b)", "latin1"), "1:4 realtime-byte", /rapid override/],
    [utf16("\ufeff(Щ)"), "1:2 realtime-byte", /UTF-16.*ends a comment/],
    ["G0 X1 (why?)", "1:11 stray-byte", /status report/],
    ["G0 X－1", "1:5 stray-byte", /drops/],
  ])("%s", (content, expected, cause) => {
    expect(brief(content)).toEqual([expected]);
    expect(diagnose(content)[0].message).toMatch(cause);
  });

  test("the same letter is harmless in another encoding", () => {
    expect(brief(Buffer.from("G0 X1 (Ä)", "latin1"))).toEqual([]);
  });

  test("marks, UTF-16 and line endings change nothing", () => {
    const text = "G21 (é)\r\nG0 X1 I2\r\n";
    for (const content of [`\ufeff${text}`, utf16(text), utf16(`\ufeff${text}`).swap16(), `${text}\x1a\0`]) {
      expect(brief(content)).toEqual(["2:7 36"]);
    }
  });
});

test("an empty file, a binary one and an endless line each get one error", () => {
  expect(brief(" \n\n")).toEqual(["1:1 not-a-program"]);
  expect(brief(Uint8Array.from({ length: 9000 }, (_, index) => (index * 37) % 256))).toEqual(["1:1 not-a-program"]);
  expect(brief(`G21\n${"X".repeat(1e6)}`)).toEqual(["2:1 limit"]);
});
