import { type Arc, FULL_TURN, norm, PLANE_AXES } from "../../interpreter/arc-geometry.js";
import { AXIS_COUNT, copy, type Vector, ZERO } from "../../interpreter/vector.js";

/** To the board, ends that are less than this many radians apart make a full circle. */
const NO_ANGLE = 5e-7;
/** The board counts chords in 16 bits. */
const MOST_CHORDS = 0xffff;

/**
 * Cuts an arc of at most one turn as Grbl does: into equal chords on the radius of its start, as many as keep
 * about the arc tolerance, the last of which goes to the target.
 *
 *     for (chords.start(arc); chords.next(); ) planner.add(chords.point, "feed", feed);
 */
export class Chords {
  /** How many the arc has: at least one. */
  count = 0;
  /** How many `next` has given. */
  index = 0;
  /** The end of the present chord. The array is reused. */
  readonly point: number[] = copy(ZERO);
  private readonly stride = new Float64Array(AXIS_COUNT);
  private target: Vector = ZERO;
  private center: Vector = ZERO;
  private axes = PLANE_AXES.xy;
  private u = 0;
  private v = 0;
  private cosine = 1;
  private sine = 0;

  constructor(private readonly tolerance: number) {}

  start(arc: Arc): void {
    const { from, to, center } = arc;
    const axes = PLANE_AXES[arc.plane];
    const u = from[axes[0]] - center[axes[0]];
    const v = from[axes[1]] - center[axes[1]];
    const endU = to[axes[0]] - center[axes[0]];
    const endV = to[axes[1]] - center[axes[1]];
    const sign = arc.turns < 0 ? -1 : 1;
    let sweep = sign * Math.atan2(u * endV - v * endU, u * endU + v * endV);
    if (sweep <= NO_ANGLE) sweep += FULL_TURN;
    const radius = norm(u, v);
    const chord = 2 * Math.sqrt(this.tolerance * (2 * radius - this.tolerance));
    // A radius inside the tolerance gives NaN, and one straight move.
    const count = Math.min(Math.floor((sweep * radius) / chord), MOST_CHORDS) || 1;
    for (let axis = 0; axis < AXIS_COUNT; axis++) {
      this.point[axis] = from[axis];
      this.stride[axis] = (to[axis] - from[axis]) / count;
    }
    this.count = count;
    this.index = 0;
    this.target = to;
    this.center = center;
    this.axes = axes;
    this.u = u;
    this.v = v;
    this.cosine = Math.cos(sweep / count);
    this.sine = sign * Math.sin(sweep / count);
  }

  /** Moves `point` to the end of the next chord. Returns false once there is none. */
  next(): boolean {
    const { point, axes, u, v } = this;
    if (this.index === this.count) return false;
    if (++this.index === this.count) {
      for (let axis = 0; axis < AXIS_COUNT; axis++) point[axis] = this.target[axis];
      return true;
    }
    for (let axis = 0; axis < AXIS_COUNT; axis++) point[axis] += this.stride[axis];
    this.u = u * this.cosine - v * this.sine;
    this.v = u * this.sine + v * this.cosine;
    point[axes[0]] = this.center[axes[0]] + this.u;
    point[axes[1]] = this.center[axes[1]] + this.v;
    return true;
  }
}
