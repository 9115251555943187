import type { Plane } from "./actions.js";
import { AXIS_COUNT, copy, type Vector } from "./vector.js";

/** A plane's two axes in the order that makes G3 a positive turn, then the axis across it. */
export const PLANE_AXES: Readonly<Record<Plane, readonly [number, number, number]>> = {
  xy: [0, 1, 2],
  xz: [2, 0, 1],
  yz: [1, 2, 0],
};

export const FULL_TURN = 2 * Math.PI;
/** Ends closer than this are one point, reached by different arithmetic: the arc is a full circle. */
export const SAME_POINT = 1e-7;

export interface Arc {
  readonly from: Vector;
  readonly to: Vector;
  readonly center: Vector;
  readonly plane: Plane;
  readonly turns: number;
}

/** Math.hypot guards against overflow, at several times the cost. */
export function norm(a: number, b: number): number {
  return Math.sqrt(a * a + b * b);
}

export function radiusAt(arc: Arc, point: Vector): number {
  const axes = PLANE_AXES[arc.plane];
  return norm(point[axes[0]] - arc.center[axes[0]], point[axes[1]] - arc.center[axes[1]]);
}

export function angleAt(arc: Arc, point: Vector): number {
  const axes = PLANE_AXES[arc.plane];
  return Math.atan2(point[axes[1]] - arc.center[axes[1]], point[axes[0]] - arc.center[axes[0]]);
}

/** The signed angle that the arc turns through, in radians. */
export function sweepOf(arc: Arc): number {
  const axes = PLANE_AXES[arc.plane];
  const startU = arc.from[axes[0]] - arc.center[axes[0]];
  const startV = arc.from[axes[1]] - arc.center[axes[1]];
  const endU = arc.to[axes[0]] - arc.center[axes[0]];
  const endV = arc.to[axes[1]] - arc.center[axes[1]];
  const sign = arc.turns < 0 ? -1 : 1;
  let angle = sign * Math.atan2(startU * endV - startV * endU, startU * endU + startV * endV);
  if (norm(endU - startU, endV - startV) < SAME_POINT) angle = FULL_TURN;
  else if (angle <= 0) angle += FULL_TURN;
  return sign * (angle + (sign * arc.turns - 1) * FULL_TURN);
}

/** The point `fraction` of the way along. Where the two radii differ, the arc is a spiral between them. */
export function pointOnArc(arc: Arc, fraction: number, sweep = sweepOf(arc)): Vector {
  const axes = PLANE_AXES[arc.plane];
  const point = copy(arc.from);
  for (let axis = 0; axis < AXIS_COUNT; axis++) point[axis] += (arc.to[axis] - point[axis]) * fraction;
  const startRadius = radiusAt(arc, arc.from);
  const radius = startRadius + (radiusAt(arc, arc.to) - startRadius) * fraction;
  const angle = angleAt(arc, arc.from) + sweep * fraction;
  point[axes[0]] = arc.center[axes[0]] + radius * Math.cos(angle);
  point[axes[1]] = arc.center[axes[1]] + radius * Math.sin(angle);
  return point;
}

export function arcLength(arc: Arc, sweep = sweepOf(arc)): number {
  const across = PLANE_AXES[arc.plane][2];
  return norm(radiusAt(arc, arc.from) * sweep, arc.to[across] - arc.from[across]);
}

/** The points between its ends at which an arc reaches farthest along an axis of its plane. */
export function arcExtremes(arc: Arc): Vector[] {
  const sweep = sweepOf(arc);
  const start = angleAt(arc, arc.from);
  const quarter = Math.PI / 2;
  const sign = Math.sign(sweep);
  const first = quarter * (Math.floor((sign * start) / quarter) + 1) - sign * start;
  const extremes: Vector[] = [];
  for (let count = 0; count < 4 && first + count * quarter < sign * sweep; count++) {
    extremes.push(pointOnArc(arc, (first + count * quarter) / (sign * sweep), sweep));
  }
  return extremes;
}

/**
 * The centre of the arc of `radius` between two points of a plane, as [u, v]. A negative radius takes the
 * long way round. A radius too short to reach gives the midpoint.
 */
export function centerFromRadius(
  from: Vector,
  to: Vector,
  plane: Plane,
  radius: number,
  turns: number,
): [number, number] {
  const [u, v] = PLANE_AXES[plane];
  const du = to[u] - from[u];
  const dv = to[v] - from[v];
  const chord = norm(du, dv);
  const shortfall = 1 - chord / 2 / Math.abs(radius);
  const height = shortfall < 1e-12 ? 0 : Math.sqrt(radius * radius - (chord * chord) / 4);
  const left = (Math.sign(turns) * Math.sign(radius) * height) / chord;
  return [from[u] + du / 2 - dv * left, from[v] + dv / 2 + du * left];
}
