import type { Offsets } from "../actions.js";
import type { Vector } from "../vector.js";
import { f32 } from "./float32.js";
import { factorySettings, SETTING } from "./settings.js";

export const SYSTEMS = 6;
export const G28_SLOT = 6;
export const G30_SLOT = 7;

/** The three axes of a vector, in the board's precision. */
export function boardPoint(vector: Vector | undefined): Vector {
  return vector ? [f32(vector[0]), f32(vector[1]), f32(vector[2])] : [0, 0, 0];
}

/** What matters of a machine to the dialect. A Profile is one. */
export interface GrblOptions {
  /** Whether the build takes M7. */
  readonly mist?: boolean;
  readonly laser?: boolean;
  readonly softLimits?: boolean;
  readonly homing?: {
    readonly enabled: boolean;
    readonly directionMask?: number;
    readonly pullOff?: number;
    readonly setsOrigin?: boolean;
  };
  readonly axes?: readonly { readonly letter: string; readonly travel: number }[];
  readonly offsets?: Offsets;
}

/** What outlasts a reset and a power cut: the options that the firmware was built with, and the EEPROM. */
export class Memory {
  readonly mist: boolean;
  readonly homingSetsOrigin: boolean;
  readonly settings = factorySettings();
  /** The origins of G54 to G59, then the positions of G28 and G30. */
  readonly points: Vector[];
  readonly startupLines = ["", ""];
  buildNote = "";

  constructor({ mist, laser, softLimits, homing, axes, offsets }: GrblOptions) {
    this.mist = mist ?? false;
    this.homingSetsOrigin = homing?.setsOrigin ?? false;
    this.settings[SETTING.laser] = laser ? 1 : 0;
    this.settings[SETTING.homing] = homing?.enabled ? 1 : 0;
    this.settings[SETTING.softLimits] = softLimits && homing?.enabled ? 1 : 0;
    this.settings[SETTING.homingDirections] = homing?.directionMask ?? 0;
    if (homing?.pullOff !== undefined) this.settings[SETTING.homingPullOff] = homing.pullOff;
    for (const { letter, travel } of axes ?? []) {
      if ("XYZ".includes(letter)) this.settings[SETTING.travel + "XYZ".indexOf(letter)] = travel;
    }
    const origins = Array.from({ length: SYSTEMS }, (_, index) => offsets?.origins[index]);
    this.points = [...origins, offsets?.g28, offsets?.g30].map(boardPoint);
  }

  isOn(setting: number): boolean {
    return this.settings[setting] !== 0;
  }

  /** Whether an axis has its homing switch at the negative end. */
  homesDown(axis: number): boolean {
    return ((this.settings[SETTING.homingDirections] >> axis) & 1) === 1;
  }

  /** The machine coordinate at which homing leaves an axis. */
  homeOf(axis: number): number {
    const { [SETTING.homingPullOff]: pullOff, [SETTING.travel + axis]: travel } = this.settings;
    return this.homingSetsOrigin ? 0 : f32(this.homesDown(axis) ? pullOff - travel : -pullOff);
  }

  /** Whether soft limits are on and forbid a point. */
  forbids(point: Vector): boolean {
    if (!this.isOn(SETTING.softLimits)) return false;
    for (let axis = 0; axis < 3; axis++) {
      const depth = f32(this.homingSetsOrigin && this.homesDown(axis) ? point[axis] : -point[axis]);
      if (depth < 0 || depth > this.settings[SETTING.travel + axis]) return true;
    }
    return false;
  }
}

/** How many bytes of the EEPROM differ between two runs of floats, with their checksum. Only those take time. */
export function changedBytes(before: ArrayLike<number>, after: ArrayLike<number>): number {
  const [old, fresh] = [before, after].map((values) => new Uint8Array(Float32Array.from(values).buffer));
  const changed = old.filter((byte, index) => byte !== fresh[index]).length;
  return changed === 0 ? 0 : changed + 1;
}
