import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** A folder that holds `files` until the test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "kerfline-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The ways in which editors, terminals and transfers save the same text. */
export const SAVED_FORMS: Record<string, (text: string) => Uint8Array> = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "CR LF": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "CR CR LF": (text) => Buffer.from(text.replaceAll("\n", "\r\r\n")),
  "no final newline": (text) => Buffer.from(text.trimEnd()),
  "Ctrl-Z and NULs": (text) => Buffer.from(`${text}\x1a\0\0\0`),
  tabs: (text) => Buffer.from(text.replaceAll(" ", "\t")),
  "non-breaking spaces": (text) => Buffer.from(text.replaceAll(" ", "\u00a0")),
  "a legacy code page": (text) => Buffer.from(text.replaceAll(" ", "\u00a0"), "latin1"),
};
