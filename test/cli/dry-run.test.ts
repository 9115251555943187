import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { duration } from "../../cli/summary.js";
import { scratch } from "../scratch.js";

const MAIN = resolve("dist/cli/main.js");
const ROUTER = resolve("fixtures/machines/router.txt");
const JOB = "G21 G90 M3 S9000\n(MSG, go \x1b[2J)\nG0\nZ5\nG1 Z-1 F100\nG2 X10 I5\nG4 P1.5\nM5\nT2 M6\nM2\n";

function dryRun(program, ...args) {
  const cwd = scratch({ "a.nc": program, "hole.ngc": "o<hole> sub\nG0 X7\no<hole> endsub\n" });
  return spawnSync(process.execPath, [MAIN, "dry-run", "a.nc", ...args], { cwd, encoding: "utf8" });
}

const objects = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("the summary names the profile that it assumed, and shows messages as text", () => {
  const { status, stdout } = dryRun(JOB);
  expect(stdout).toMatch(/^line 2: go \\u001b\[2J$/m);
  expect(stdout).toMatch(/^Machine +stock Grbl 1\.1, assumed/m);
  expect(stdout).toMatch(/^Time +\d+\.\d s \(cutting .*, dwells 1\.5 s\)$/m);
  expect(stdout).toMatch(/^ +Y +0\.000 to 5\.000 /m);
  expect(stdout).toMatch(/^Stops +at \d+\.\d s +line 9 +change to T2$/m);
  expect(status).toBe(0);
});

test("--json is one object, with messages kept off standard output", () => {
  const { stdout, stderr } = dryRun(JOB, "--json", "--machine", ROUTER);
  const summary = JSON.parse(stdout);
  expect(summary).toMatchObject({ version: 1, fits: true, diagnostics: [], messages: [{ text: "go \x1b[2J" }] });
  expect(summary.end).toEqual({ x: 10, y: 0, z: -1 });
  expect(summary.bounds).toEqual({ min: { x: 0, y: 0, z: -1 }, max: { x: 10, y: 5, z: 5 } });
  expect(summary.seconds).toBeCloseTo(0.2 + (6 + 5 * Math.PI) * 0.6 + 1.5, 0.9);
  expect(stderr).toContain("line 2: go");
});

test("--moves gives the program's moves, and no bare G0", () => {
  expect(objects(dryRun(JOB, "--moves").stdout)).toEqual([
    { line: 4, kind: "rapid", to: { x: 0, y: 0, z: 5 } },
    { line: 5, kind: "feed", to: { x: 0, y: 0, z: -1 }, feed: 100 },
    {
      line: 6,
      kind: "arc",
      to: { x: 10, y: 0, z: -1 },
      center: { x: 5, y: 0, z: -1 },
      plane: "xy",
      turns: -1,
      feed: 100,
    },
    { line: 7, kind: "dwell", seconds: 1.5 },
  ]);
});

test("--moves follows --start, offsets, rotary axes, full circles and other files", () => {
  const program = "G21\nG92 X0\nG0 X1\nA90\nG3 I1 F60\no<hole> call\nG38.3 Z0\nM2\n";
  const moves = objects(dryRun(program, "--moves", "--start", "X10 Y20 Z30").stdout);
  expect(moves.map(({ kind, to }) => [kind, to])).toEqual([
    ["rapid", { x: 11, y: 20, z: 30 }],
    ["rapid", { x: 11, y: 20, z: 30, a: 90 }],
    ["arc", { x: 11, y: 20, z: 30, a: 90 }],
    ["rapid", { x: 17, y: 20, z: 30, a: 90 }],
    ["probe", { x: 17, y: 20, z: 0, a: 90 }],
  ]);
  expect(moves[3]).toMatchObject({ line: 2, file: "hole.ngc" });
});

test("--moves writes numbers to six places", () => {
  const written = ["-0.0000004", "-0.05", "0.000001", "12.3456784", "999.9999996", "-1002.00301", "1234567.5"];
  const { stdout } = dryRun(`G21\n${written.map((x) => `G0 X${x}\n`).join("")}M2\n`, "--moves");
  expect(objects(stdout).map(({ to }) => to.x)).toEqual([0, -0.05, 0.000001, 12.345678, 1000, -1002.00301, 1234567.5]);
});

test("errors exit with 1 and leave the JSON whole", () => {
  const wrong = "G21\nG0 X1\nG0 X2 L2\nM2\n";
  const asJson = dryRun(wrong, "--json");
  expect(JSON.parse(asJson.stdout).diagnostics).toMatchObject([{ rule: "unused-word", line: 3, column: 7 }]);
  const asMoves = dryRun(wrong, "--moves");
  expect(objects(asMoves.stdout)).toHaveLength(1);
  expect(asMoves.stderr).toContain("a.nc:3:7: error");
  expect([asJson.status, asMoves.status]).toEqual([1, 1]);
});

test("wrong usage exits with 2", () => {
  expect(dryRun(JOB, "--json", "--moves").status).toBe(2);
  expect(dryRun(JOB, "--machine", "missing.txt").status).toBe(2);
});

test("a flood of messages is cut short", () => {
  const { stdout } = dryRun("G21\no1 repeat [5000]\n(PRINT, again)\no1 endrepeat\nM2\n");
  expect(stdout.match(/again/g)).toHaveLength(100);
  expect(stdout).toContain("... and 4900 more");
});

test("durations carry when they round", () => {
  expect([8.44, 59.96, 185, 3599.7, 7620].map(duration)).toEqual([
    "8.4 s",
    "1 min 00 s",
    "3 min 05 s",
    "1 h 00 min",
    "2 h 07 min",
  ]);
});
