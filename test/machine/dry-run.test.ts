import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseToolTable } from "../../interpreter/index.js";
import { dryRun } from "../../machine/dry-run.js";
import { at, ROUND } from "./planner/machines.js";

const run = (body, options = {}, observer = undefined) =>
  dryRun(`G21 G90\n${body}\nM2\n`, { profile: ROUND, ...options }, observer);
const near = (vector) => vector.map((value) => expect.closeTo(value, 6));
const box = (min, max) => ({ min: near(min), max: near(max) });
const offsets = (origin) => ({ origins: [origin], g28: at(), g30: at(), g92: at(), toolLength: 0, system: 1 });

describe("bounds", () => {
  test("hold an arc's bulges, in every plane", () => {
    expect(run("G0 X10 Y0 Z0\nG3 X-10 I-10 F600").bounds).toEqual(box(at(-10, 0), at(10, 10)));
    expect(run("G0 X10 Y0 Z0\nG18 G2 I-10 F600").bounds).toEqual(box(at(-10, 0, -10), at(10, 0, 10)));
  });

  test("hold the start only if a cut begins there", () => {
    expect(run("G0 X5 Y5 Z5\nG1 X9 F600").bounds).toEqual(box(at(5, 5, 5), at(9, 5, 5)));
    expect(run("G1 X5 Y5 Z5 F600").bounds).toEqual(box(at(), at(5, 5, 5)));
  });

  test("in work coordinates leave out places that the program did not choose", () => {
    const profile = { ...ROUND, offsets: offsets(at(-100, -200, -50)) };
    const summary = run("G0 Z5\nX10 Y10\nG1 Z-1 F600\nX30\nG53 G0 Z-2", { profile });
    expect(summary.workBounds).toEqual(box(at(10, 10, -1), at(30, 10, 48)));
    expect(summary.cutBounds).toEqual(box(at(10, 10, -1), at(30, 10, 5)));
    expect(summary.bounds).toEqual(box(at(-90, -190, -51), at(0, 0, -2)));
    expect(summary.end).toEqual(near(at(-70, -190, -2)));
    expect([summary.highestZ, summary.highestCutZ]).toEqual([-2, -51]);
  });

  test("follow each work system, and its rotation", () => {
    const shifted = run("G10 L2 P2 X100\nG0 X0 Y0\nG1 X5 F600\nG55 G0 X0\nG1 X7");
    expect([shifted.cutBounds.max[0], shifted.bounds.max[0]]).toEqual([7, 107]);
    const turned = run("G10 L2 P1 X0 Y0 R45\nG0 X10 Y0 Z0\nG3 X-10 I-10 F600");
    const diagonal = 10 * Math.SQRT1_2;
    expect(turned.workBounds).toEqual(box(at(-10, 0), at(10, 10)));
    expect(turned.bounds).toEqual(box(at(-10, -diagonal), at(diagonal, 10)));
  });

  test("of a program with no move are its start", () => {
    const summary = run("G0\nG4 P1", { start: at(1, 2, 3) });
    expect(summary).toMatchObject({ moves: 0, bounds: box(at(1, 2, 3), at(1, 2, 3)), cutBounds: undefined });
  });

  test("of any arc are those of points along it", () => {
    const degrees = fc.integer({ min: 0, max: 359 });
    const property = fc.property(degrees, fc.integer({ min: 1, max: 359 }), (start, sweep) => {
      const point = (angle) => [Math.cos, Math.sin].map((wave) => 20 * wave((angle * Math.PI) / 180));
      const [[x, y], [endX, endY]] = [point(start), point(start + sweep)].map((p) => p.map((v) => v.toFixed(9)));
      const points = Array.from({ length: sweep + 1 }, (_, step) => point(start + step));
      const reach = (most) => at(...[0, 1].map((axis) => most(...points.map((each) => each[axis]))));
      const { bounds } = run(`G0 X${x} Y${y}\nG90.1 G3 X${endX} Y${endY} I0 J0 F600`);
      expect(bounds).toEqual(box(reach(Math.min), reach(Math.max)));
    });
    fc.assert(property, { seed: 5, numRuns: 60 });
  });
});

test("whether a job fits does not hang on the rules' levels", () => {
  expect(run("G0 X0\nX500").fits).toBe(true);
  const tooLong = run("G0 X0\nX501", { levels: { "job-too-large": "off" } });
  expect([tooLong.fits, tooLong.errors]).toEqual([false, 0]);
  expect(run("G0 X0\nX501", { profile: undefined }).fits).toBeUndefined();
});

test("distances, feeds and speeds", () => {
  const summary = run("S500\nG0 X3 Y4\nM3 S900\nG20 G1 X0 Y0 F10\nS700 G21 G2 I5 F600");
  expect(summary.distance).toEqual({ rapids: 5, cutting: expect.closeTo(5 + 10 * Math.PI, 9) });
  expect([summary.feeds, summary.speeds]).toEqual([
    { min: 254, max: 600 },
    { min: 700, max: 900 },
  ]);
});

test("time by tool, and when each stop comes", () => {
  const tools = parseToolTable("T1 P1 D3 ;end mill\nT2 P2 D6 ;drill\n");
  const body = "T1 M6\nG1 X100 F600\nM0\nM1\nG4 P2\nT2 M6\nG0 X300";
  const summary = run(body, { tools });
  const about = (seconds) => expect.closeTo(seconds, 0.8);
  expect(summary.time).toEqual({ cutting: about(10.1), dwells: about(2), rapids: about(3) });
  expect(summary.tools).toMatchObject([
    { tool: 1, description: "end mill", seconds: about(12.1), rapids: 0 },
    { tool: 2, description: "drill", seconds: about(3), cutting: 0 },
  ]);
  expect(summary.stops).toMatchObject([
    { kind: "tool-change", line: 2, tool: 1, seconds: 0 },
    { kind: "pause", line: 4, tool: 1, seconds: about(10.1) },
    { kind: "tool-change", line: 7, tool: 2, seconds: about(12.1) },
  ]);
  expect(run(body, { tools, optionalStop: true }).stopCount).toBe(4);
});

test("probes and homing are noted", () => {
  const profile = { ...ROUND, homing: { ...ROUND.homing, enabled: true } };
  expect(run("G0 X1")).toMatchObject({ probes: false, homes: false });
  expect(run("G38.2 Z-10 F60")).toMatchObject({ probes: true, seconds: expect.closeTo(10.1, 1) });
  expect(run("$H", { profile })).toMatchObject({ homes: true, end: at(-1, -1, -1), seconds: 0 });
});

test("lists are bounded and still counted", () => {
  const summary = run("o1 repeat [1500]\n(MSG, hello)\nM0\no1 endrepeat");
  expect([summary.messageCount, summary.stopCount]).toEqual([1500, 1500]);
  expect([summary.messages.length, summary.stops.length]).toEqual([1000, 1000]);
  expect(summary.messages[0]).toMatchObject({ channel: "msg", line: 3, text: "hello" });
});

test("a line with an error is reported and left out", () => {
  const summary = run("G0 X1\nG0 X2 Q5");
  expect([summary.errors, summary.moves]).toEqual([1, 1]);
  expect(summary.diagnostics).toMatchObject([{ rule: "unused-word", line: 3 }]);
});

test("with no machine, stock Grbl is assumed and a rotary axis still takes time", () => {
  const summary = dryRun("G21 G1 A100 F300\nM2\n");
  expect(summary.machine).toMatchObject({ name: "stock Grbl 1.1", assumed: true });
  expect(summary.seconds).toBeCloseTo(20.5, 1);
});

test("the observer sees every command in order, end to end in time", () => {
  const seen = [];
  const command = ({ text }, start, end, speed) => seen.push({ text, start, end, speed });
  const summary = run("G1 X100 F600\nG4 P1\nG0 X101", {}, { command });
  expect(seen.map(({ speed }) => speed)).toEqual([0, 600, 0, 600, 0].map((speed) => expect.closeTo(speed, 6)));
  expect(seen.map(({ start }) => start)).toEqual([0, ...seen.slice(0, -1).map(({ end }) => end)]);
  expect(seen.at(-1).end).toBeCloseTo(summary.seconds, 9);
});
