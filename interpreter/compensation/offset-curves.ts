import { norm } from "../arc-geometry.js";

/** A point or a direction in the plane of compensation. */
export type Point = readonly [u: number, v: number];

/** The curve that the tool's centre follows, without its ends. `turn` is 1 for anticlockwise. */
export type Curve =
  | { readonly through: Point; readonly heading: Point }
  | { readonly center: Point; readonly radius: number; readonly turn: number };

export function between(from: Point, to: Point): Point {
  return [to[0] - from[0], to[1] - from[1]];
}

export function along(from: Point, direction: Point, length: number): Point {
  return [from[0] + direction[0] * length, from[1] + direction[1] * length];
}

export function lengthOf(a: Point): number {
  return norm(a[0], a[1]);
}

export function unit(a: Point): Point {
  return along([0, 0], a, 1 / lengthOf(a));
}

export function leftOf(heading: Point): Point {
  return [-heading[1], heading[0]];
}

export function dot(a: Point, b: Point): number {
  return a[0] * b[0] + a[1] * b[1];
}

export function cross(a: Point, b: Point): number {
  return a[0] * b[1] - a[1] * b[0];
}

export function tangentAt(center: Point, turn: number, point: Point): Point {
  return along([0, 0], leftOf(unit(between(center, point))), turn);
}

function headingAt(curve: Curve, point: Point): Point {
  return "heading" in curve ? curve.heading : tangentAt(curve.center, curve.turn, point);
}

/**
 * Where the tool leaves `first` for `second` in an inside corner, or nothing if they never meet. Of two
 * crossings it is the one at which the path turns toward the tool's `side`, as it does in the corner itself.
 */
export function insideCorner(first: Curve, second: Curve, side: number): Point | undefined {
  const turnAt = (point: Point): number => side * cross(headingAt(first, point), headingAt(second, point));
  return crossings(first, second).sort((a, b) => turnAt(b) - turnAt(a))[0];
}

function crossings(a: Curve, b: Curve): Point[] {
  if ("heading" in a) {
    if ("heading" in b) {
      const reach = cross(between(a.through, b.through), b.heading) / cross(a.heading, b.heading);
      return Number.isFinite(reach) ? [along(a.through, a.heading, reach)] : [];
    }
    const foot = along(a.through, a.heading, dot(between(a.through, b.center), a.heading));
    return eitherSide(foot, a.heading, b.radius ** 2 - lengthOf(between(foot, b.center)) ** 2);
  }
  if ("heading" in b) return crossings(b, a);
  const apart = between(a.center, b.center);
  const gap = lengthOf(apart);
  if (gap === 0) return [];
  const reach = (a.radius ** 2 - b.radius ** 2 + gap ** 2) / (2 * gap);
  return eitherSide(along(a.center, unit(apart), reach), leftOf(unit(apart)), a.radius ** 2 - reach ** 2);
}

function eitherSide(middle: Point, direction: Point, squared: number): Point[] {
  if (squared < -1e-9) return [];
  const half = Math.sqrt(Math.max(0, squared));
  return [along(middle, direction, half), along(middle, direction, -half)];
}
