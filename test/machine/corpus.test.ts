import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { textSource } from "../../interpreter/index.js";
import { check, parseListing } from "../../machine/index.js";

const SHARED = "../shared";
/** The errors that the corpus's README gives, as "rule:line". Every other file is clean. */
const ERRORS = {
  "calibration-bad-arcs.gcode": /^(bad-arc:\d+ ?)+$/,
  "circles-without-end-point.gcode": /^missing-word:11 missing-word:12$/,
  "garbage-lines.nc": /^([\w-]+:(124|200|202) ?)+$/,
  "missing-feed.nc": /^no-feed-rate:14$/,
  "printer.gcode": /^printer-file:\d+$/,
  "stray-word.gcode": /^unused-word:123$/,
  "thread-milling.gcode": /^unknown-tool:5$/,
};

function found(path, severity, machine?) {
  const profile = machine && parseListing(readFileSync(`fixtures/machines/${machine}.txt`, "utf8"), machine);
  return check(textSource(readFileSync(`${SHARED}/${path}`)), { profile })
    .diagnostics.filter((each) => each.severity === severity)
    .map(({ rule, line }) => `${rule}:${line}`)
    .join(" ");
}

describe.skipIf(!existsSync(`${SHARED}/corpus`))("real CAM files", () => {
  const programsIn = (folder) => readdirSync(`${SHARED}/${folder}`).filter((name) => /\.(nc|gcode)$/.test(name));

  it("get their verdicts", () => {
    expect(programsIn("corpus")).toEqual(expect.arrayContaining(Object.keys(ERRORS)));
    for (const name of programsIn("corpus"))
      expect(found(`corpus/${name}`, "error"), name).toMatch(ERRORS[name] ?? /^$/);
  });

  it("are judged against a machine", () => {
    expect(found("corpus/rotary.gcode", "error", "router")).toBe("missing-axis:8");
    expect(found("corpus/homes-and-zeroes.nc", "error", "router")).toBe("homing-disabled:2");
    expect(found("corpus/missing-feed.nc", "warning", "router")).toContain("unhomed-move:6");
    expect(found("corpus/laser-scan.nc", "warning")).toBe("");
    expect(found("corpus/laser-scan.nc", "warning", "laser")).toBe("");
  });

  it("have no error on the machines that ran them", () => {
    expect(programsIn("timing")).not.toEqual([]);
    for (const name of programsIn("timing"))
      expect(found(`timing/${name}`, "error", name.split(".")[1]), name).toBe("");
  });
});
