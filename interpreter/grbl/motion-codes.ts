import { PLANE_AXES } from "../arc-geometry.js";
import { Args } from "../args.js";
import { show, type Vector } from "../vector.js";
import { AXIS_LETTERS, type GrblContext } from "./context.js";
import { STATUS } from "./errors.js";
import { f32, hypot32 } from "./float32.js";
import { AXIS_WORDS, type GrblCode } from "./mode-codes.js";
import { requireAxisWords } from "./offset-codes.js";
import { Rejection } from "./rejection.js";
import type { ArcShape } from "./steps.js";

const OFFSET_LETTERS = ["I", "J", "K"] as const;
const OFFSET_WORDS = Args.mask("IJK");
/** Radii may always differ by the first; up to the second, they may differ by the share. */
const SMALL_MISMATCH = f32(0.005);
const LARGE_MISMATCH = 0.5;
const MISMATCH_SHARE = f32(0.001);

type Centre = Pick<ArcShape, "offsetU" | "offsetV" | "radius">;

function requireFeed({ next }: GrblContext): void {
  if (next.feed === 0) throw new Rejection(STATUS.noFeedRate, `${next.motion} needs a feed rate above zero`);
}

/** Grbl compares the bits, so -0 is not 0. */
function requireTravel(context: GrblContext, to: Vector, what: string): void {
  if (to.every((value, axis) => Object.is(value, context.before.position[axis]))) {
    throw new Rejection(STATUS.badTarget, `${what} cannot end where it starts`);
  }
}

function rapid(args: Args, context: GrblContext): void {
  if (args.hasAny(AXIS_WORDS)) context.move("rapid", context.target(args));
}

function feed(args: Args, context: GrblContext): void {
  requireFeed(context);
  if (args.hasAny(AXIS_WORDS)) context.move("feed", context.target(args));
}

function centreByRadius(radius: number, du: number, dv: number, clockwise: boolean): Centre {
  const spare = f32(f32(f32(f32(4 * radius) * radius) - f32(du * du)) - f32(dv * dv));
  if (spare < 0) {
    const sizes = `${show(Math.abs(radius), 6)} mm, and half the way to its end is ${show(Math.hypot(du, dv) / 2, 6)} mm`;
    throw new Rejection(STATUS.shortRadius, `the arc's radius is ${sizes}; Grbl allows no rounding here`, "R");
  }
  const lean = f32(f32(Math.sqrt(spare)) / hypot32(du, dv)) * (clockwise === radius < 0 ? 1 : -1);
  return { offsetU: f32(du - f32(dv * lean)) / 2, offsetV: f32(dv + f32(du * lean)) / 2, radius: Math.abs(radius) };
}

function centreByOffsets(args: Args, context: GrblContext, du: number, dv: number): Centre {
  const [u, v] = PLANE_AXES[context.next.plane];
  if (!args.has(OFFSET_LETTERS[u]) && !args.has(OFFSET_LETTERS[v])) {
    throw new Rejection(STATUS.noOffsetInPlane, `the arc needs ${OFFSET_LETTERS[u]}, ${OFFSET_LETTERS[v]} or R`);
  }
  args.takeAll(OFFSET_WORDS);
  const offsetU = context.length(args, OFFSET_LETTERS[u]) ?? 0;
  const offsetV = context.length(args, OFFSET_LETTERS[v]) ?? 0;
  const radius = hypot32(offsetU, offsetV);
  const endRadius = hypot32(f32(du - offsetU), f32(dv - offsetV));
  const mismatch = Math.abs(f32(endRadius - radius));
  if (mismatch > SMALL_MISMATCH && (mismatch > LARGE_MISMATCH || mismatch > f32(MISMATCH_SHARE * radius))) {
    const radii = `${show(radius)} mm at its start and ${show(endRadius)} mm at its end`;
    throw new Rejection(STATUS.badTarget, `the arc's radius is ${radii}`);
  }
  return { offsetU, offsetV, radius };
}

function arc(args: Args, context: GrblContext, clockwise: boolean): void {
  const { plane, position, motion } = context.next;
  const [u, v] = PLANE_AXES[plane];
  requireFeed(context);
  requireAxisWords(args, motion);
  if (!args.has(AXIS_LETTERS[u]) && !args.has(AXIS_LETTERS[v])) {
    throw new Rejection(STATUS.noAxisInPlane, `an arc in this plane needs ${AXIS_LETTERS[u]} or ${AXIS_LETTERS[v]}`);
  }
  const to = context.target(args);
  const du = f32(to[u] - position[u]);
  const dv = f32(to[v] - position[v]);
  const given = context.length(args, "R");
  if (given !== undefined) requireTravel(context, to, "an arc given by R");
  const { offsetU, offsetV, radius } =
    given === undefined ? centreByOffsets(args, context, du, dv) : centreByRadius(given, du, dv, clockwise);
  context.move("arc", to, { plane, clockwise, offsetU, offsetV, radius });
}

function noMotion(args: Args): void {
  if (args.hasAny(AXIS_WORDS)) {
    throw new Rejection(STATUS.axesUnderG80, "Grbl takes no axis words while G80 is in force, whatever they are for");
  }
}

function motion(code: string, summary: string, handler: GrblCode["handler"]): GrblCode {
  return { code, group: "motion", summary, handler };
}

function probe(code: string, toward: boolean, required: boolean): GrblCode {
  return motion(code, toward ? "Probe towards the work" : "Probe away from the work", (args, context) => {
    requireFeed(context);
    requireAxisWords(args, code);
    const to = context.target(args);
    requireTravel(context, to, "a probing move");
    context.move("probe", to, undefined, { toward, required });
  });
}

export const MOTION_CODES: readonly GrblCode[] = [
  motion("G0", "Rapid", rapid),
  motion("G1", "Feed", feed),
  motion("G2", "Clockwise arc", (args, context) => arc(args, context, true)),
  motion("G3", "Counter-clockwise arc", (args, context) => arc(args, context, false)),
  probe("G38.2", true, true),
  probe("G38.3", true, false),
  probe("G38.4", false, true),
  probe("G38.5", false, false),
  { ...motion("G80", "No motion mode", noMotion), axes: false },
];
