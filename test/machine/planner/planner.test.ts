import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Chords } from "../../../machine/planner/chords.js";
import { Planner } from "../../../machine/planner/planner.js";
import { at, ROUND } from "./machines.js";

function run(planner, limit = Infinity) {
  let seconds = 0;
  while (planner.moving && seconds < limit) seconds += planner.advance(limit - seconds);
  return seconds;
}

function time(targets, pace, feed, profile = ROUND) {
  const planner = new Planner(profile);
  let seconds = 0;
  for (const target of targets) {
    if (planner.free === 0) seconds += planner.advance(Infinity);
    planner.add(target, pace, feed);
  }
  return seconds + run(planner);
}

describe("one block", () => {
  test.each([
    ["a trapezoid takes L/v + v/a", at(100), "feed", 600, 10.1],
    ["a triangle takes 2√(L/a)", at(1), "rapid", 0, 0.2],
    ["a feed is capped by the axis", at(0, 0, 50), "feed", 9000, 6],
    ["the slowest axis sets a diagonal's pace", at(50, 0, 50), "rapid", 0, 6],
    ["inverse time", at(100), "inverse-time", 6, 10.1],
    ["a rotary axis", at(0, 0, 0, 360), "rapid", 0, 7],
  ])("%s", (_, target, pace, feed, seconds) => {
    expect(time([target], pace, feed)).toBeCloseTo(seconds, 9);
  });

  test("targets fall on steps, and less than a step takes no block", () => {
    const planner = new Planner(ROUND);
    expect(planner.add(at(0.004), "rapid", 0)).toBe(false);
    expect(planner.add(at(0.006, -0.016), "rapid", 0)).toBe(true);
    run(planner);
    expect(planner.position()).toEqual(at(0.01, -0.02));
  });

  test("position and speed on the way", () => {
    const planner = new Planner(ROUND);
    planner.add(at(200), "rapid", 0);
    for (const [seconds, x, speed] of [
      [0.5, 12.5, 50],
      [1, 100, 100],
      [1, 187.5, 50],
    ]) {
      planner.advance(seconds);
      expect(planner.position()).toEqual(at(x));
      expect(planner.speed).toBeCloseTo(speed, 9);
    }
  });
});

describe("look-ahead", () => {
  const millimetres = (count) => Array.from({ length: count }, (_, index) => at(index + 1));

  test("collinear blocks run as one, and a reversal stops", () => {
    expect(time(millimetres(100), "feed", 600)).toBeCloseTo(10.1, 9);
    expect(time([at(100), at(0)], "feed", 600)).toBeCloseTo(20.2, 9);
  });

  test("a right angle is taken at the speed of the junction deviation's circle", () => {
    const planner = new Planner(ROUND);
    planner.add(at(10), "feed", 600);
    planner.add(at(10, 10), "feed", 600);
    const radius = 0.01 / (Math.SQRT2 - 1);
    expect(planner.ahead().exit).toBeCloseTo(Math.sqrt(100 * Math.SQRT2 * radius), 9);
  });

  test.each([15, 4])("%i blocks of 1 mm allow the speed that can stop within the rest", (plannerBlocks) => {
    const planner = new Planner({ ...ROUND, plannerBlocks });
    for (const target of millimetres(100)) {
      if (planner.free === 0) planner.advance(Infinity);
      planner.add(target, "rapid", 0);
    }
    expect(planner.speed).toBeCloseTo(Math.sqrt(2 * 100 * (plannerBlocks - 1)), 9);
    expect(() => planner.add(at(), "rapid", 0)).toThrow("full");
  });

  test("a block that arrives late raises the running block's exit", () => {
    const planner = new Planner(ROUND);
    planner.add(at(50), "feed", 600, 7);
    planner.advance(2);
    expect(planner.ahead().exit).toBe(0);
    planner.add(at(100), "feed", 600, 8);
    expect(planner.tag).toBe(7);
    expect(2 + run(planner)).toBeCloseTo(10.1, 9);
  });
});

describe("the operator", () => {
  function cruising() {
    const planner = new Planner(ROUND);
    for (const x of [60, 70, 80, 300]) planner.add(at(x), "feed", 6000);
    run(planner, 1);
    return planner;
  }

  test("a hold brakes across blocks, and a resume finishes the path", () => {
    const planner = cruising();
    planner.hold();
    expect(run(planner)).toBeCloseTo(1, 9);
    expect([planner.position(), planner.count, planner.speed]).toEqual([at(100), 1, 0]);
    planner.resume();
    expect(run(planner)).toBeCloseTo(3, 9);
    expect(planner.position()).toEqual(at(300));
  });

  test("a lower override brakes at the machine's acceleration", () => {
    const planner = cruising();
    planner.setOverrides(0.5, 1);
    expect(run(planner)).toBeCloseTo(1 + 200 / 50, 9);
  });

  test.each([
    ["feed", 100 / 20 + 0.2],
    ["rapid", 100 / 25 + 0.25],
    ["fixed", 10.1],
  ])("overrides on a %s block", (pace, seconds) => {
    const planner = new Planner(ROUND);
    planner.setOverrides(2, 0.25);
    planner.add(at(100), pace, 600);
    expect(run(planner)).toBeCloseTo(seconds, 9);
  });

  test("clearing keeps the position", () => {
    const planner = cruising();
    planner.clear();
    expect([planner.position(), planner.free]).toEqual([at(50), 15]);
    planner.add(at(51), "rapid", 0);
    expect(run(planner)).toBeCloseTo(0.2, 9);
  });

  test("whatever happens, speed never jumps and the path ends on its target", () => {
    const coordinate = fc.integer({ min: -500, max: 500 }).map((steps) => steps / 100);
    const step = fc.record({
      x: coordinate,
      y: coordinate,
      seconds: fc.integer({ min: 0, max: 200 }),
      event: fc.constantFrom("hold", "resume", "resume", 0.1, 1, 2),
    });
    const property = fc.property(fc.array(step, { minLength: 1, maxLength: 15 }), (steps) => {
      const planner = new Planner(ROUND);
      for (const { x, y, seconds, event } of steps) {
        planner.add(at(x, y), "feed", 3000);
        if (typeof event === "number") planner.setOverrides(event, 1);
        else planner[event]();
        for (let tick = 0; tick < seconds; tick += 10) {
          const before = planner.speed;
          const ran = planner.advance(0.01);
          expect(Math.abs(planner.speed - before)).toBeLessThanOrEqual(100 * Math.SQRT2 * ran + 1e-5);
        }
      }
      planner.resume();
      run(planner);
      expect(planner.position()).toEqual(at(steps.at(-1).x, steps.at(-1).y));
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });
});

describe("chords", () => {
  function cut(arc) {
    const chords = new Chords(0.002);
    const points = [];
    for (chords.start(arc); chords.next(); ) points.push([...chords.point]);
    return points;
  }

  test("a clockwise half turn of a helix", () => {
    const points = cut({ from: at(-10), to: at(10, 0, -2), center: at(), plane: "xy", turns: -1 });
    // A chord that sags 0.002 mm on a radius of 10 is 0.4 mm long, and 10π holds 78 of them.
    expect(points).toHaveLength(78);
    for (const [axis, value] of [0, 10, -1].entries()) expect(points[38][axis]).toBeCloseTo(value, 9);
    expect(points.at(-1)).toEqual(at(10, 0, -2));
  });

  test("equal ends make a full circle, and a tiny arc is one move", () => {
    expect(cut({ from: at(10), to: at(10), center: at(), plane: "xz", turns: 1 })).toHaveLength(157);
    expect(cut({ from: at(0.0005), to: at(-0.0005), center: at(), plane: "xy", turns: 1 })).toEqual([at(-0.0005)]);
  });
});
