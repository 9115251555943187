import { PLANE_AXES, SAME_POINT } from "../arc-geometry.js";
import type { Args } from "../args.js";
import { ALREADY_REPORTED } from "../block-error.js";
import type { Context, Target } from "../context.js";
import type { CodeDefinition } from "../registry.js";
import { LANGUAGE_RULES } from "../rules.js";
import type { Cycle } from "../state.js";
import { POLAR_WORDS, polarPoint, takeAxes, XY } from "../target.js";
import { AXES, copy, hasAxis, MM_PER_INCH, X, Y } from "../vector.js";
import { missing, requireAxes, requireNoCompensation, wrongMode } from "./guards.js";

/** One hole, with the tool over it at the retract level. Levels are work coordinates in the program's units. */
interface Hole {
  readonly retract: number;
  readonly bottom: number;
  /** Where the tool leaves to: G98's start level, or G99's retract level. */
  readonly clear: number;
  readonly peck: number;
  /** How far short of the last depth a peck's rapid stops. */
  readonly gap: number;
  rapid(level: number): void;
  feed(level: number): void;
  dwell(): void;
}

type Bore = (hole: Hole, context: Context) => void;

const PECK_GAP_INCHES = 0.01;

/** Takes the cycle's words. One that is left out keeps its value, while the same cycle stays in force. */
function takeCycle(args: Args, context: Context, code: string, extra: "P" | "Q" | undefined): Cycle {
  const { state } = context;
  const drillAxis = PLANE_AXES[state.plane][2];
  const before = state.cycle?.code === context.previousMotion?.code ? state.cycle : undefined;
  const rescale = before ? before.unit / state.unit : 1;
  const given = {
    depth: args.number(AXES[drillAxis]),
    retract: args.number("R"),
    dwell: extra === "P" ? args.number("P", { min: 0 }) : 0,
    peck: extra === "Q" ? args.number("Q", { above: 0 }) : 0,
  };
  const sticky = (name: keyof typeof given, what: string, scale: number): number => {
    const value = given[name] ?? (before?.code === code ? before[name] * scale : undefined);
    // The line that began this series of holes has failed.
    if (value === undefined && context.previousMotion?.code === code) throw ALREADY_REPORTED;
    return value ?? missing(context, `${what} is missing`);
  };
  return {
    code,
    unit: state.unit,
    startLevel: before ? before.startLevel * rescale : context.workPosition()[drillAxis],
    depth: sticky("depth", `${AXES[drillAxis]}, the hole's bottom,`, rescale),
    retract: sticky("retract", "R, the retract level,", rescale),
    dwell: sticky("dwell", "P, the dwell in seconds,", 1),
    peck: sticky("peck", "Q, the depth of each peck,", rescale),
  };
}

function drill(args: Args, context: Context, cycle: Cycle, repeats: number, bore: Bore): void {
  const { state } = context;
  const { relative } = state;
  const [u, v, drillAxis] = PLANE_AXES[state.plane];
  const polar = args.hasAny(POLAR_WORDS);
  const named = takeAxes(args) | (polar ? XY : 0);
  requireAxes(context, named);
  requireNoCompensation(context);
  if (named >> 3 !== 0) wrongMode(context, "a cycle cannot move a rotary axis");
  if (state.inverseTime) wrongMode(context, "a cycle cannot run under G93");
  const retract = relative ? cycle.retract + cycle.startLevel : cycle.retract;
  const bottom = relative ? retract + cycle.depth : cycle.depth;
  if (retract < bottom) context.fail("the retract level R is below the hole's bottom", "R", LANGUAGE_RULES.badValue);
  if (!relative) context.relyOn(state.basis, state.frame.zero.basis, 1 << drillAxis, "this cycle's start level");

  const work = copy(context.workPosition());
  let level = work[drillAxis];
  const to = (goal: number, axes = 0): Target => {
    work[drillAxis] = goal;
    const target = context.at(work, axes | (1 << drillAxis) | (relative && state.frame.rotation !== 0 ? XY : 0));
    return relative ? { ...target, basis: state.basis } : target;
  };
  if (cycle.startLevel < retract) {
    level = retract;
    context.rapid(to(retract));
  }
  const hole: Hole = {
    retract,
    bottom,
    clear: state.retractToStart ? Math.max(cycle.startLevel, retract) : retract,
    peck: cycle.peck,
    gap: state.unit === 1 ? PECK_GAP_INCHES * MM_PER_INCH : PECK_GAP_INCHES,
    rapid: (goal: number): void => context.rapid(to(goal)),
    feed: (goal: number): void => context.feed(to(goal)),
    dwell: (): void => context.emit({ kind: "dwell", seconds: cycle.dwell }),
  };
  for (let repeat = 0; repeat < repeats; repeat++) {
    if (polar) [work[X], work[Y]] = polarPoint(args, context, work);
    for (const axis of polar ? [] : [u, v]) {
      if (hasAxis(named, axis)) work[axis] = args.require(AXES[axis]) + (relative ? work[axis] : 0);
    }
    const crossing = repeat === 0 && level > retract + SAME_POINT ? level : hole.clear;
    context.rapid(to(crossing, named));
    if (crossing > retract) hole.rapid(retract);
    bore(hole, context);
  }
}

function cycle(code: string, summary: string, extra: "P" | "Q" | undefined, bore: Bore): CodeDefinition {
  const handler = (args: Args, context: Context): void => {
    takeAxes(args);
    const repeats = args.number("L", { min: 1, integer: true }) ?? 1;
    const taken = takeCycle(args, context, code, extra);
    // Words that fail do not stick.
    context.state.cycle = undefined;
    drill(args, context, taken, repeats, bore);
    context.state.cycle = taken;
  };
  return { code, group: "motion", summary, handler };
}

function pecking(clearsChips: boolean): Bore {
  return (hole: Hole): void => {
    for (let depth = hole.retract - hole.peck; depth > hole.bottom; depth -= hole.peck) {
      hole.feed(depth);
      if (clearsChips) hole.rapid(hole.retract);
      hole.rapid(depth + hole.gap);
    }
    hole.feed(hole.bottom);
    hole.rapid(hole.clear);
  };
}

export const CYCLE_CODES: readonly CodeDefinition[] = [
  cycle("G73", "Drill in pecks of Q, breaking the chip", "Q", pecking(false)),
  cycle("G81", "Drill", undefined, (hole) => {
    hole.feed(hole.bottom);
    hole.rapid(hole.clear);
  }),
  cycle("G82", "Drill, and dwell for P at the bottom", "P", (hole) => {
    hole.feed(hole.bottom);
    hole.dwell();
    hole.rapid(hole.clear);
  }),
  cycle("G83", "Drill in pecks of Q, clearing the hole", "Q", pecking(true)),
  cycle("G85", "Bore, and feed out", undefined, (hole) => {
    hole.feed(hole.bottom);
    hole.feed(hole.retract);
    hole.rapid(hole.clear);
  }),
  cycle("G86", "Bore, dwell for P, stop the spindle and rapid out", "P", (hole, context) => {
    const { spindle: direction, speed } = context.state;
    if (direction === "off") wrongMode(context, "the spindle must be turning");
    hole.feed(hole.bottom);
    hole.dwell();
    context.emit({ kind: "spindle", direction: "off", speed });
    hole.rapid(hole.clear);
    context.emit({ kind: "spindle", direction, speed });
  }),
  cycle("G89", "Bore, dwell for P, and feed out", "P", (hole) => {
    hole.feed(hole.bottom);
    hole.dwell();
    hole.feed(hole.clear);
  }),
];
