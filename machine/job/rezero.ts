import type { Frame, Offsets } from "../../interpreter/actions.js";
import { certain } from "../../interpreter/certainty.js";
import { makeFrame, rotate } from "../../interpreter/frames.js";
import { BOARD_SYSTEMS } from "../../interpreter/state.js";
import { add, subtract, type Vector, withAxis, Z } from "../../interpreter/vector.js";

/** A board that reports in inches rounds to 0.0013 mm. */
export const SAME_OFFSET = 0.004;

export interface Rezeroing {
  /** The board's offsets before and after the change. Its G92 may hold more than the program's. */
  readonly before: Offsets;
  readonly after: Offsets;
  /** The program's origins, G54 to G59.3. */
  readonly origins: readonly Vector[];
  /** The length that the program will give the new tool before it cuts, if it gives one. */
  readonly comingLength: number | undefined;
}

/** The program's frame and offsets, moved as the board's work zero has been during a tool change. */
export function rezeroed(
  frame: Frame,
  { before, after, origins, comingLength }: Rezeroing,
): { frame: Frame; offsets: Offsets } {
  const { system, rotation } = frame;
  const onBoard = before.system - 1;
  const shifted = subtract(after.g92, before.g92);
  const lengthened = after.toolLength - before.toolLength;
  let origin = add(frame.origin.value, subtract(after.origins[onBoard], before.origins[onBoard]));
  let toolLength = frame.tool.value[Z] + lengthened;
  // A zero that was set with the new tool has its length in it already, and the program's G43 must not add it again.
  const zeroedZ = Math.abs(origin[Z] - frame.origin.value[Z] + shifted[Z] + lengthened) > SAME_OFFSET;
  if (zeroedZ && comingLength !== undefined) {
    origin = withAxis(origin, Z, origin[Z] + toolLength - comingLength);
    toolLength = comingLength;
  }
  const g92 = add(frame.shift.value, rotate(shifted, -rotation));
  const all = origins
    .map((own, index) => (index < BOARD_SYSTEMS ? after.origins[index] : own))
    .with(system - 1, origin);
  const tool = certain(withAxis(frame.tool.value, Z, toolLength));
  return {
    frame: makeFrame({ system, rotation, origin: certain(origin), shift: certain(g92), tool }),
    offsets: { ...after, origins: all, g92, toolLength, system },
  };
}
