import type { Frame, Offsets } from "../../interpreter/actions.js";
import { certain } from "../../interpreter/certainty.js";
import { makeFrame, rotate } from "../../interpreter/frames.js";
import { BOARD_SYSTEMS } from "../../interpreter/state.js";
import { add, subtract, type Vector, withAxis, Z, ZERO } from "../../interpreter/vector.js";
import { SAME_OFFSET } from "../grbl/passing-offsets.js";

export interface Rezeroing {
  /** The board's offsets before and after the change. Its G92 may hold more than the program's. */
  readonly before: Offsets;
  readonly after: Offsets;
  /** The program's origins, G54 to G59.3. */
  readonly origins: readonly Vector[];
  /** The numbers of the systems that the job works in. */
  readonly used: ReadonlySet<number>;
  /** The length that the program will give the new tool before it cuts, if it gives one. */
  readonly comingLength: number | undefined;
}

/** The program's frame and offsets, moved as the board's work zero has been during a tool change. */
export function rezeroed(
  frame: Frame,
  { before, after, origins, used, comingLength }: Rezeroing,
): { frame: Frame; offsets: Offsets } {
  const { system, rotation } = frame;
  const shifted = subtract(after.g92, before.g92);
  const lengthened = after.toolLength - before.toolLength;
  /** What was done to a system on the board. The one selected there stands in for one that only the host keeps. */
  const movementOf = (number: number): Vector => {
    if (number > BOARD_SYSTEMS && number !== system) return ZERO;
    const index = (number > BOARD_SYSTEMS ? before.system : number) - 1;
    return subtract(after.origins[index], before.origins[index]);
  };
  const isZeroed = (number: number): boolean => Math.abs(movementOf(number)[Z]) > SAME_OFFSET;
  const zeroed = [before.system, system].find(isZeroed);
  const raised = zeroed === undefined ? 0 : movementOf(zeroed)[Z];

  // A zero that was set with the new tool has its length in it already, and the program's G43 must not add it again.
  const present = frame.tool.value[Z] + lengthened;
  const zeroedZ = Math.abs(raised + shifted[Z] + lengthened) > SAME_OFFSET;
  const toolLength = zeroedZ && comingLength !== undefined ? comingLength : present;

  const all = origins.map((own, index) => {
    const number = index + 1;
    const stored = index < BOARD_SYSTEMS ? after.origins[index] : own;
    const origin = number === system ? add(frame.origin.value, movementOf(number)) : stored;
    if (number !== zeroed && !used.has(number)) return origin;
    // The new tool is as much longer over every part of the job.
    return withAxis(origin, Z, origin[Z] + (isZeroed(number) ? 0 : raised) + present - toolLength);
  });
  const g92 = add(frame.shift.value, rotate(shifted, -rotation));
  const tool = certain(withAxis(frame.tool.value, Z, toolLength));
  return {
    frame: makeFrame({ system, rotation, origin: certain(all[system - 1]), shift: certain(g92), tool }),
    offsets: { ...after, origins: all, g92, toolLength, system },
  };
}
