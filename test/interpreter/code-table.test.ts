import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createRegistry } from "../../interpreter/index.js";

const DOC = "docs/language.md";
const TABLE = /(?<=<!-- codes[^\n]*-->\n\n).*?(?=\n\n)/s;
const unpadded = (table) => table.replace(/ +/g, " ").replace(/-{3,}/g, "---");

test("the table of codes in the docs is the registry's", () => {
  const rows = new Map();
  for (const { code, group, summary } of createRegistry().entries()) {
    const key = `${group === code ? "" : group} | ${summary}`;
    rows.set(key, [...(rows.get(key) ?? []), code]);
  }
  const table = [
    "| Code | Modal group | What it does |",
    "| --- | --- | --- |",
    ...[...rows].map(([rest, codes]) => `| ${codes.join(", ")} | ${rest} |`),
  ].join("\n");
  if (process.env.KERFLINE_RECORD)
    writeFileSync(
      DOC,
      readFileSync(DOC, "utf8").replace(TABLE, () => table),
    );
  expect(unpadded(TABLE.exec(readFileSync(DOC, "utf8"))[0])).toBe(unpadded(table));
});
