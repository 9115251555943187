import { STATUS } from "./errors.js";
import { toByte } from "./float32.js";
import { Rejection } from "./rejection.js";

/** The N of `$N`. Each of the last four is X's, and Y's and Z's follow it. */
export const SETTING = {
  stepPulse: 0,
  invertLimits: 5,
  invertProbe: 6,
  statusMask: 10,
  junctionDeviation: 11,
  arcTolerance: 12,
  reportInches: 13,
  softLimits: 20,
  hardLimits: 21,
  homing: 22,
  homingDirections: 23,
  homingFeed: 24,
  homingSeek: 25,
  homingDebounce: 26,
  homingPullOff: 27,
  maxSpeed: 30,
  minSpeed: 31,
  laser: 32,
  stepsPerMm: 100,
  maxRate: 110,
  acceleration: 120,
  travel: 130,
} as const;

const FLAGS = [4, 5, 6, 13, 20, 21, 22, 32];
const BYTES = [0, 1, 2, 3, 10, 23, 26];
const FLOATS = [11, 12, 24, 25, 27, 30, 31, ...[100, 110, 120, 130].flatMap((x) => [x, x + 1, x + 2])];
export const SETTING_NUMBERS: readonly number[] = [...FLAGS, ...BYTES, ...FLOATS].sort((a, b) => a - b);

/** How many decimals `$$` prints. */
export function decimalsOf(setting: number): number {
  return FLOATS.includes(setting) && setting !== SETTING.maxSpeed && setting !== SETTING.minSpeed ? 3 : 0;
}

/** Values by setting number, as Grbl is first flashed. */
export function factorySettings(): Float32Array {
  const settings = new Float32Array(SETTING.travel + 3);
  const notZero = { 0: 10, 1: 25, 10: 1, 11: 0.01, 12: 0.002, 24: 25, 25: 500, 26: 250, 27: 1, 30: 1000 };
  for (const [setting, value] of Object.entries({ ...notZero, 100: 250, 110: 500, 120: 10, 130: 200 })) {
    settings.fill(value, Number(setting), Number(setting) + (Number(setting) >= SETTING.stepsPerMm ? 3 : 1));
  }
  return settings;
}

/** Carries out `$setting=value`. `valueAt` is where the value stands in the line. */
export function changeSetting(settings: Float32Array, setting: number, value: number, valueAt: number): void {
  if (value < 0) throw new Rejection(STATUS.negative, "a setting cannot be negative", valueAt);
  if (!SETTING_NUMBERS.includes(setting)) {
    throw new Rejection(STATUS.badSystemCommand, `stock Grbl has no setting $${setting}`, 0);
  }
  const byte = toByte(value);
  if (setting === SETTING.stepPulse && byte < 3) throw new Rejection(STATUS.shortPulse, undefined, valueAt);
  if (setting === SETTING.softLimits && byte !== 0 && settings[SETTING.homing] === 0) {
    throw new Rejection(STATUS.softLimitsNeedHoming, undefined, 0);
  }
  if (setting === SETTING.homing && byte === 0) settings[SETTING.softLimits] = 0;
  settings[setting] = FLAGS.includes(setting) ? Math.sign(byte) : BYTES.includes(setting) ? byte : value;
}
