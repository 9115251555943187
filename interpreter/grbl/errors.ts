/** The N of Grbl's `error:N`, by name. */
export const STATUS = {
  ok: 0,
  expectedLetter: 1,
  badNumber: 2,
  badSystemCommand: 3,
  negative: 4,
  homingOff: 5,
  shortPulse: 6,
  notIdle: 8,
  locked: 9,
  softLimitsNeedHoming: 10,
  lineTooLong: 11,
  jogOutOfTravel: 15,
  badJog: 16,
  unsupported: 20,
  modalConflict: 21,
  noFeedRate: 22,
  notWhole: 23,
  axisConflict: 24,
  repeatedWord: 25,
  noAxisWords: 26,
  badLineNumber: 27,
  missingWord: 28,
  badSystem: 29,
  g53Mode: 30,
  axesUnderG80: 31,
  noAxisInPlane: 32,
  badTarget: 33,
  shortRadius: 34,
  noOffsetInPlane: 35,
  unusedWord: 36,
  toolLengthAxis: 37,
  badTool: 38,
} as const;

/** The N of `ALARM:N`, by name. */
export const ALARM = {
  hardLimit: 1,
  softLimit: 2,
  resetInMotion: 3,
  probeAlreadyTripped: 4,
  probeMissed: 5,
  resetInHoming: 6,
  doorInHoming: 7,
  switchNotCleared: 8,
  switchNotFound: 9,
} as const;

const ERRORS: Readonly<Record<number, string>> = {
  1: "something other than a letter stands where a word should begin",
  2: "a letter or setting has no number that can be read",
  3: "the board knows no such $ command",
  4: "a value that must not be negative is",
  5: "homing is switched off ($22=0)",
  6: "the step pulse ($0) must last at least 3 microseconds",
  7: "the board could not read its stored settings and fell back on defaults",
  8: "this $ command works only while the machine is idle",
  9: "the board takes no G-code while it is locked by an alarm or jogging",
  10: "soft limits ($20) need homing ($22) switched on first",
  11: "the line has more characters than the board can hold",
  12: "the setting would need more steps a second than the board can make",
  13: "the safety door is open",
  14: "the startup line or build note is too long to store",
  15: "the jog would leave the machine's travel",
  16: "a jog may hold only G20, G21, G53, G90, G91, axis words and F",
  17: "this build has no variable spindle output, which laser mode needs",
  20: "the board does not have this code or word",
  21: "two codes of one modal group share the line",
  22: "the move has no feed rate",
  23: "the code's number must be whole",
  24: "two codes on the line both want the axis words",
  25: "a letter comes twice on the line",
  26: "the code needs at least one axis word",
  27: "the line number is above 10,000,000",
  28: "the code needs a P or L word",
  29: "the board has only the coordinate systems G54 to G59",
  30: "G53 works only with G0 or G1",
  31: "there are axis words while G80 is in force",
  32: "the arc has no axis word in its plane",
  33: "the target is impossible: an arc whose radii differ, or an R arc or probe that ends where it starts",
  34: "the arc's radius is too short to reach its end",
  35: "the arc has neither R nor a centre offset in its plane",
  36: "no code on the line uses one of its words",
  37: "G43.1 takes a Z word and no other axis",
  38: "the tool number is too large",
};

export interface AlarmDescription {
  /** A clause, with no capital and no full stop. */
  readonly cause: string;
  /** What the operator should do, in whole sentences. */
  readonly advice: string;
  /** Whether the board may no longer know where the tool is. */
  readonly losesPosition: boolean;
}

const FIND_POSITION = "home the machine, or unlock it and set the work zero again";

const ALARMS: Readonly<Record<number, AlarmDescription>> = {
  1: {
    cause: "a limit switch tripped",
    advice: `Move clear of the switch, then ${FIND_POSITION}. If no axis was near a switch, look for electrical noise.`,
    losesPosition: true,
  },
  2: {
    cause: "a move would have left the machine's travel",
    advice: "Unlock the board. Check the work zero and the size of the job.",
    losesPosition: false,
  },
  3: {
    cause: "the board was reset while the machine was moving",
    advice: `Steps may be lost: ${FIND_POSITION}.`,
    losesPosition: true,
  },
  4: {
    cause: "the probe was already in the state that the move was to find",
    advice: "Check that the probe is clear of the work, and check its wiring and $6. Then unlock the board.",
    losesPosition: false,
  },
  5: {
    cause: "the probe reached the end of its move without tripping",
    advice: "Check that the probe is connected. Then unlock the board, and start closer or probe farther.",
    losesPosition: false,
  },
  6: { cause: "the board was reset during homing", advice: "Home the machine again.", losesPosition: true },
  7: { cause: "the safety door opened during homing", advice: "Close the door and home again.", losesPosition: true },
  8: {
    cause: "a limit switch stayed closed when homing backed away from it",
    advice: "Raise the pull-off ($27), or check the switch and $5, then home again.",
    losesPosition: true,
  },
  9: {
    cause: "homing did not find a limit switch",
    advice: "Check the switches, the homing direction ($23) and the travel ($130 to $132), then home again.",
    losesPosition: true,
  },
  10: {
    cause: "the second motor of an axis missed its switch during homing",
    advice: "Check both of its switches and that the gantry is square, then home again.",
    losesPosition: true,
  },
};

/** The cause of `error:N`, as a clause with no capital and no full stop. */
export function describeError(number: number): string {
  return ERRORS[number] ?? "an error that stock Grbl 1.1 does not have; look its number up in your firmware's manual";
}

export function describeAlarm(number: number): AlarmDescription {
  return (
    ALARMS[number] ?? {
      cause: "an alarm that stock Grbl 1.1 does not have",
      advice: `Look its number up in your firmware's manual and clear the cause, then ${FIND_POSITION}.`,
      losesPosition: true,
    }
  );
}
