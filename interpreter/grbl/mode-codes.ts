import type { SpindleDirection } from "../actions.js";
import { Args } from "../args.js";
import { type CodeDefinition, ORDER } from "../registry.js";
import { cuts, type GrblContext, type Modes } from "./context.js";
import { STATUS } from "./errors.js";
import { f32, INCH, toByte } from "./float32.js";
import { Rejection } from "./rejection.js";
import { SETTING } from "./settings.js";

export type GrblCode = CodeDefinition<GrblContext>;

export const AXIS_WORDS = Args.mask("XYZ");

function mode(code: string, group: keyof typeof ORDER, summary: string, set: Partial<Modes>): GrblCode {
  const handler = (_: Args, context: GrblContext): void => void Object.assign(context.next, set);
  return { code, group, order: ORDER[group], summary, handler };
}

function feed(args: Args, { before, next, jog, moves }: GrblContext): void {
  const word = args.number("F");
  if (word === undefined) {
    if (jog) throw new Rejection(STATUS.noFeedRate, "a jog needs an F word", 0);
    if (next.inverseTime && moves && next.motion !== "G0" && next.motion !== "G80") {
      throw new Rejection(STATUS.noFeedRate, "under G93 every feed move needs its own F word", 0);
    }
  }
  // Grbl neither keeps nor converts F on the line that leaves G93.
  if (!jog && (next.inverseTime || before.inverseTime)) next.feed = word ?? 0;
  else if (word !== undefined) next.feed = next.inches ? f32(word * INCH) : word;
}

function speed(args: Args, context: GrblContext): void {
  const { before, next } = context;
  if (context.jog) return;
  next.speed = args.number("S") ?? next.speed;
  if (before.spindle === "off") return;
  const laser = context.memory.isOn(SETTING.laser);
  // A laser's move carries its own power, and so spares the stop.
  if (laser && context.moves && args.hasAny(AXIS_WORDS)) return;
  const switchesBeam = laser && before.spindle === "cw" && cuts(before.motion) !== cuts(next.motion);
  if (next.speed !== before.speed || switchesBeam) {
    context.steps.push({ kind: "spindle", direction: before.spindle, speed: context.power });
  }
}

function tool(args: Args, context: GrblContext): void {
  // Grbl forgets the tool at the next line without a T.
  if (!context.jog) context.next.tool = toByte(args.number("T") ?? 0);
}

function spindle(code: string, direction: SpindleDirection, summary: string): GrblCode {
  const handler = (_: Args, context: GrblContext): void => {
    if (context.next.spindle !== direction) context.steps.push({ kind: "spindle", direction, speed: context.power });
    context.next.spindle = direction;
  };
  return { code, group: "spindle", order: ORDER.spindle, summary, handler };
}

function coolant(code: string, summary: string, set: Partial<Modes>): GrblCode {
  const handler = (_: Args, { before, next, steps }: GrblContext): void => {
    const { mist, flood } = Object.assign(next, set);
    if (mist !== before.mist || flood !== before.flood) steps.push({ kind: "coolant", mist, flood });
  };
  return { code, group: "coolant", order: ORDER.coolant, summary, handler };
}

function dwell(args: Args, context: GrblContext): void {
  const seconds = args.number("P");
  if (seconds === undefined) throw new Rejection(STATUS.missingWord, "G4 needs a P word, in seconds");
  context.steps.push({ kind: "dwell", seconds });
}

function end(_: Args, context: GrblContext): void {
  const { next } = context;
  Object.assign(next, { motion: "G1", plane: "xy", relative: false, inverseTime: false, system: 0 });
  Object.assign(next, { spindle: "off", mist: false, flood: false });
  // Check mode names G54 and keeps the last system's origin.
  if (!context.checking) next.origin = context.stored(0);
  context.steps.push({ kind: "end" });
}

function stop(code: string, summary: string, handler: GrblCode["handler"]): GrblCode {
  return { code, group: "stop", order: ORDER.stop, summary, handler };
}

export const MIST_CODE = coolant("M7", "Mist on", { mist: true });

export const MODE_CODES: readonly GrblCode[] = [
  { code: "F", order: ORDER.feed, summary: "Feed rate", handler: feed },
  { code: "S", order: ORDER.speed, summary: "Spindle speed", handler: speed },
  { code: "T", order: ORDER.toolSelect, summary: "Tool number, without effect", handler: tool },
  { code: "G4", group: "nonModal", order: ORDER.dwell, summary: "Dwell", handler: dwell },
  mode("G17", "plane", "XY plane", { plane: "xy" }),
  mode("G18", "plane", "XZ plane", { plane: "xz" }),
  mode("G19", "plane", "YZ plane", { plane: "yz" }),
  mode("G20", "units", "Inches", { inches: true }),
  mode("G21", "units", "Millimetres", { inches: false }),
  mode("G40", "compensation", "No cutter compensation, as always", {}),
  mode("G61", "pathControl", "Exact path, as always", {}),
  mode("G90", "distance", "Absolute distances", { relative: false }),
  mode("G91", "distance", "Relative distances", { relative: true }),
  { ...mode("G91.1", "distance", "Relative arc centres, as always", {}), group: "arcDistance" },
  mode("G93", "feedMode", "Inverse time", { inverseTime: true }),
  mode("G94", "feedMode", "Units a minute", { inverseTime: false }),
  stop("M0", "Pause", (_, context) => void context.steps.push({ kind: "pause" })),
  stop("M1", "Optional pause, ignored", () => {}),
  stop("M2", "End", end),
  stop("M30", "End", end),
  spindle("M3", "cw", "Spindle clockwise"),
  spindle("M4", "ccw", "Spindle counter-clockwise"),
  spindle("M5", "off", "Spindle off"),
  coolant("M8", "Flood on", { flood: true }),
  coolant("M9", "Coolant off", { mist: false, flood: false }),
];
