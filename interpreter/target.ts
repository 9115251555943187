import { Args, slotOf } from "./args.js";
import type { Context, Target } from "./context.js";
import { toMachine, toWork } from "./frames.js";
import { LANGUAGE_RULES } from "./rules.js";
import type { State } from "./state.js";
import { AXES, AXIS_COUNT, copy, hasAxis, pick, type Vector, vectorOf, X, Y, Z, ZERO } from "./vector.js";

export const XY = 0b11;
export const AXIS_WORDS = Args.mask(AXES);
export const POLAR_WORDS = Args.mask("@^");
const X_SLOT = slotOf("X");
const A_SLOT = slotOf("A");

/** Takes the axis words, and gives them as an axis mask. */
export function takeAxes(args: Args): number {
  const words = args.takeAll(AXIS_WORDS);
  return ((words >> X_SLOT) & 0b111) | (((words >> A_SLOT) & 0b111) << 3);
}

/** The values of the axis words in `axes`, in millimetres and degrees; 0 for the others. */
export function axisValues(args: Args, axes: number, unit: number): Vector {
  return vectorOf((axis) => (hasAxis(axes, axis) ? args.require(AXES[axis]) * (axis <= Z ? unit : 1) : 0));
}

/** Rounded to what a program could have written, so that a coordinate reads back exactly as it was given. */
export function workPositionOf(state: State, machine = state.position): Vector {
  const work = copy(toWork(state.frame, machine));
  for (let axis = 0; axis < AXIS_COUNT; axis++) {
    work[axis] = Math.round((axis <= Z ? work[axis] / state.unit : work[axis]) * 1e10) / 1e10;
  }
  return work;
}

/** The basis after the axes of a mask have been sent to `anchor`. It stays the same array while it can. */
function anchored(basis: Vector, anchor: Vector, axes: number): Vector {
  if (basis === anchor) return basis;
  for (let axis = 0; axes >> axis !== 0; axis++) {
    if (hasAxis(axes, axis) && basis[axis] !== anchor[axis]) return pick(axes, anchor, basis);
  }
  return basis;
}

export function targetAt(context: Context, work: Vector, named: number): Target {
  const { state } = context;
  const { frame } = state;
  const to = copy(state.position);
  for (let axis = 0; axis < AXIS_COUNT; axis++) {
    if (hasAxis(named, axis)) to[axis] = frame.zero.value[axis] + work[axis] * (axis <= Z ? state.unit : 1);
  }
  const coupled = frame.rotation !== 0 && (named & XY) !== 0;
  if (coupled) {
    context.relyOn(state.basis, frame.zero.basis, XY & ~named, "this move in a rotated system");
    const goal = copy(toWork(frame, state.position));
    if (hasAxis(named, X)) goal[X] = work[X] * state.unit;
    if (hasAxis(named, Y)) goal[Y] = work[Y] * state.unit;
    const turned = toMachine(frame, goal);
    to[X] = turned[X];
    to[Y] = turned[Y];
  }
  const axes = coupled ? named | XY : named;
  return { to, basis: anchored(state.basis, frame.zero.basis, axes), axes, via: undefined };
}

export function targetOf(args: Args, context: Context): Target {
  const { state } = context;
  const { frame, unit } = state;
  const axes = takeAxes(args);
  const machine = context.thisLine.machineCoordinates;
  if (args.hasAny(POLAR_WORDS) || (frame.rotation !== 0 && !machine)) return indirectTarget(args, context, axes);
  const base = machine ? ZERO : state.relative ? state.position : frame.zero.value;
  const to = copy(state.position);
  if (axes & 1) to[X] = base[X] + args.require("X") * unit;
  if (axes & 2) to[Y] = base[Y] + args.require("Y") * unit;
  if (axes & 4) to[Z] = base[Z] + args.require("Z") * unit;
  for (let axis = Z + 1; axes >> axis !== 0; axis++) {
    if (hasAxis(axes, axis)) to[axis] = base[axis] + args.require(AXES[axis]);
  }
  if (machine) return { to, basis: anchored(state.basis, ZERO, axes), axes, via: "G53" };
  const basis = state.relative ? state.basis : anchored(state.basis, frame.zero.basis, axes);
  return { to, basis, axes, via: undefined };
}

/** A target that has to be found in work coordinates: a polar one, or any in a rotated system. */
function indirectTarget(args: Args, context: Context, named: number): Target {
  const { state } = context;
  const work = copy(workPositionOf(state));
  for (let axis = 0; axis < AXIS_COUNT; axis++) {
    if (hasAxis(named, axis)) work[axis] = args.require(AXES[axis]) + (state.relative ? work[axis] : 0);
  }
  const polar = args.hasAny(POLAR_WORDS);
  if (polar) [work[X], work[Y]] = polarPoint(args, context, work);
  const axes = polar || (state.relative && (named & XY) !== 0) ? named | XY : named;
  const target = targetAt(context, work, axes);
  return state.relative ? { ...target, basis: state.basis } : target;
}

/** The work X and Y that @ and ^ mean, for a tool at `from`. Both are measured about work zero. */
export function polarPoint(args: Args, context: Context, from: Vector): [number, number] {
  const { state } = context;
  const radius = args.number("@");
  const degrees = args.number("^");
  const word = radius === undefined ? "^" : "@";
  const refuse = (why: string): never => context.fail(`polar coordinates ${why}`, word, LANGUAGE_RULES.wrongMode);
  if (state.plane !== "xy") refuse("work only in the XY plane (G17)");
  if (args.has("X") || args.has("Y")) refuse("cannot share a line with X or Y");
  if (context.thisLine.machineCoordinates) refuse("cannot be used with G53");
  if (state.relative || radius === undefined || degrees === undefined) {
    context.relyOn(state.basis, state.frame.zero.basis, XY, "this polar move");
    const atZero = from[X] === 0 && from[Y] === 0;
    if (atZero && (state.relative || degrees === undefined)) refuse("have no direction to go on in from X0 Y0");
  }
  const resolve = (given: number | undefined, now: number): number =>
    given === undefined ? now : given + (state.relative ? now : 0);
  const length = resolve(radius, Math.hypot(from[X], from[Y]));
  const angle = resolve(degrees === undefined ? undefined : (degrees * Math.PI) / 180, Math.atan2(from[Y], from[X]));
  return [length * Math.cos(angle), length * Math.sin(angle)];
}
