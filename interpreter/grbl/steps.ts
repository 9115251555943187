import type { Plane, SpindleDirection } from "../actions.js";
import type { Vector } from "../vector.js";

/** Every kind has the same fields, which keeps V8 fast. Points are X, Y and Z in machine coordinates. */
export interface MotionStep {
  readonly kind: "rapid" | "feed" | "jog" | "arc" | "probe";
  readonly from: Vector;
  readonly to: Vector;
  /** Millimetres a minute, or under inverse time moves a minute. */
  readonly feed: number;
  readonly inverseTime: boolean;
  readonly spindle: SpindleDirection;
  readonly speed: number;
  readonly arc: ArcShape | undefined;
  readonly probe: { readonly toward: boolean; readonly required: boolean } | undefined;
}

export interface ArcShape {
  readonly plane: Plane;
  readonly clockwise: boolean;
  /** From the start to the centre, along the plane's two axes. */
  readonly offsetU: number;
  readonly offsetV: number;
  readonly radius: number;
}

export type Listing = "help" | "settings" | "modes" | "offsets" | "build" | "startup";

/** What the machine must do for a line that Grbl has accepted, in order. */
export type Step =
  | MotionStep
  // These first wait for earlier motion to end.
  | { readonly kind: "spindle"; readonly direction: SpindleDirection; readonly speed: number }
  | { readonly kind: "coolant"; readonly mist: boolean; readonly flood: boolean }
  | { readonly kind: "dwell"; readonly seconds: number }
  | { readonly kind: "offset" | "pause" | "end" }
  /** Writes so many changed bytes to the EEPROM. */
  | { readonly kind: "store"; readonly bytes: number }
  // These come of $ commands.
  | { readonly kind: "list"; readonly listing: Listing }
  | { readonly kind: "settings" | "home" | "unlock" | "check" | "sleep" | "restored" };

/** The word that opens a status report. */
export type MachineState = "Idle" | "Run" | "Hold" | "Jog" | "Alarm" | "Door" | "Check" | "Home" | "Sleep";
