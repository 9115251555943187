import type { Plane, SpindleDirection } from "../actions.js";
import type { Args } from "../args.js";
import type { Entry } from "../registry.js";
import type { Vector } from "../vector.js";
import { f32, INCH } from "./float32.js";
import { boardPoint, changedBytes, type Memory } from "./memory.js";
import { SETTING } from "./settings.js";
import type { MotionStep, Step } from "./steps.js";

export type GrblEntry = Entry<GrblContext>;

export const ORIGIN = boardPoint(undefined);
export const AXIS_LETTERS = ["X", "Y", "Z"] as const;

/** What the parser remembers from line to line, as a reset leaves it. */
export class Modes {
  motion = "G0";
  plane: Plane = "xy";
  inches = false;
  relative = false;
  inverseTime = false;
  spindle: SpindleDirection = "off";
  mist = false;
  flood = false;
  feed = 0;
  speed = 0;
  tool = 0;
  /** 0 for G54. */
  system = 0;
  origin = ORIGIN;
  /** The G92 offset. */
  shift = ORIGIN;
  toolLength = 0;
  /** Where the last accepted move ends, in machine coordinates. */
  position = ORIGIN;

  copyFrom(other: Modes): void {
    this.motion = other.motion;
    this.plane = other.plane;
    this.inches = other.inches;
    this.relative = other.relative;
    this.inverseTime = other.inverseTime;
    this.spindle = other.spindle;
    this.mist = other.mist;
    this.flood = other.flood;
    this.feed = other.feed;
    this.speed = other.speed;
    this.tool = other.tool;
    this.system = other.system;
    this.origin = other.origin;
    this.shift = other.shift;
    this.toolLength = other.toolLength;
    this.position = other.position;
  }
}

export function cuts(motion: string): boolean {
  return motion === "G1" || motion === "G2" || motion === "G3";
}

/** A line on trial. Handlers change only `next` and add steps; nothing counts until all of them have passed. */
export class GrblContext {
  readonly memory: Memory;
  before = new Modes();
  next = new Modes();
  steps: Step[] = [];
  /** Whether the line is a `$J=` jog. */
  jog = false;
  /** Whether the board is in check mode. */
  checking = false;
  /** Whether the motion mode gets the line's axis words. */
  moves = false;
  /** Set by G53. */
  machineCoordinates = false;
  private written: { readonly slot: number; readonly point: Vector } | undefined = undefined;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  begin(jog: boolean): void {
    this.next.copyFrom(this.before);
    this.jog = jog;
    this.moves = false;
    this.machineCoordinates = false;
    this.written = undefined;
  }

  commit(): void {
    const { before, next, written } = this;
    this.before = next;
    this.next = before;
    if (written) this.memory.points[written.slot] = written.point;
  }

  stored(slot: number): Vector {
    return this.written?.slot === slot ? this.written.point : this.memory.points[slot];
  }

  store(slot: number, point: Vector): void {
    this.steps.push({ kind: "store", bytes: changedBytes(this.stored(slot), point) });
    this.written = { slot, point };
  }

  /** The S that reaches the output: a laser is dark but for G1, G2 and G3. */
  get power(): number {
    return this.memory.isOn(SETTING.laser) && !cuts(this.next.motion) ? 0 : this.next.speed;
  }

  /** Takes a length, in millimetres. */
  length(args: Args, letter: string): number | undefined {
    const value = args.number(letter);
    return value !== undefined && this.next.inches ? f32(value * INCH) : value;
  }

  /** Takes the axis words as a point in machine coordinates. */
  target(args: Args): Vector {
    return [this.targetOn(args, 0), this.targetOn(args, 1), this.targetOn(args, 2)];
  }

  move(kind: MotionStep["kind"], to: Vector, arc?: MotionStep["arc"], probe?: MotionStep["probe"]): void {
    const { position: from, feed, inverseTime, spindle } = this.next;
    this.steps.push({ kind, from, to, feed, inverseTime, spindle, speed: this.power, arc, probe });
    this.next.position = to;
  }

  private targetOn(args: Args, axis: number): number {
    const { before, next } = this;
    const word = this.length(args, AXIS_LETTERS[axis]);
    if (word === undefined) return before.position[axis];
    if (this.machineCoordinates) return word;
    if (next.relative) return f32(word + before.position[axis]);
    // A new work system counts for its own line already; a G92.1 does not.
    const point = f32(word + f32(next.origin[axis] + before.shift[axis]));
    return axis === 2 ? f32(point + before.toolLength) : point;
  }
}
