import type { Location, Plane } from "../../interpreter/actions.js";
import type { Vector } from "../../interpreter/vector.js";

export type CommandKind =
  | "rapid"
  | "feed"
  | "arc"
  | "probe"
  | "dwell"
  /** Changes the spindle, coolant or an offset, for which the board first comes to a stop. */
  | "sync"
  /** Sets a mode, and neither moves nor stops. */
  | "mode"
  /** Writes the EEPROM. The board stops, and loses any byte that arrives before its reply. */
  | "store"
  | "home"
  | "pause"
  | "tool-change"
  | "end";

/** One line for the board, with what it will do there. Every kind has the same fields, which keeps V8 fast. */
export interface Command extends Location {
  readonly kind: CommandKind;
  /** Printable ASCII, without the line ending. */
  readonly text: string;
  /** The index, from 0, of the first action that it carries out. */
  readonly action: number;
  /** Machine coordinates, after rounding. They are equal where nothing moves. */
  readonly from: Vector;
  readonly to: Vector;
  /** For an arc, which is at most one turn. `turns` is -1 for clockwise and 1 otherwise. */
  readonly center: Vector;
  readonly plane: Plane;
  readonly turns: number;
  /** A minute, along the path over all axes. Under inverse time, moves a minute. */
  readonly feed: number;
  readonly inverseTime: boolean;
  /** Of a dwell. */
  readonly seconds: number;
  /** The spindle's speed or the laser's power while this runs: 0 if it is off. */
  readonly power: number;
  /** Whether this move changes S with the spindle on. Outside laser mode, the board first comes to a stop. */
  readonly changesPower: boolean;
  /** The tool in the spindle once this has run: 0 until the first tool change. */
  readonly tool: number;
  /** Where several moves were joined into this one: each but the last, in order. `line` is the last one's. */
  readonly joined: readonly JoinedMove[] | undefined;
}

export interface JoinedMove extends Location {
  readonly action: number;
  readonly to: Vector;
}
