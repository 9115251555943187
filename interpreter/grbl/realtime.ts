/** The bytes that Grbl acts on as they arrive, wherever in a line they stand. */
export const REALTIME = {
  reset: 0x18,
  hold: 0x21,
  status: 0x3f,
  resume: 0x7e,
  door: 0x84,
  jogCancel: 0x85,
  /** The first of five: back to 100%, +10, -10, +1, -1. */
  feed: 0x90,
  /** The first of three: 100%, 50%, 25%. */
  rapid: 0x95,
  /** The first of five, as for the feed. */
  spindle: 0x99,
  spindleStop: 0x9e,
  flood: 0xa0,
  mist: 0xa1,
} as const;

/** Whether a byte never reaches the line. Those above 0x7F that mean nothing are dropped. */
export function bypassesBuffer(byte: number): boolean {
  return byte >= REALTIME.resume
    ? byte !== 0x7f
    : byte === REALTIME.status || byte === REALTIME.hold || byte === REALTIME.reset;
}

const EFFECTS = new Map<number, string>([
  [REALTIME.reset, "resets the board"],
  [REALTIME.hold, "holds the machine"],
  [REALTIME.status, "asks for a status report"],
  [REALTIME.resume, "ends a hold or a pause"],
  [REALTIME.door, "opens the safety door"],
  [REALTIME.jogCancel, "cancels a jog"],
  [REALTIME.spindleStop, "stops the spindle during a hold"],
  [REALTIME.flood, "toggles the flood coolant"],
  [REALTIME.mist, "toggles the mist coolant"],
]);
for (let index = 0; index < 5; index++) {
  EFFECTS.set(REALTIME.feed + index, "changes the feed override");
  EFFECTS.set(REALTIME.spindle + index, "changes the spindle override");
  if (index < 3) EFFECTS.set(REALTIME.rapid + index, "changes the rapid override");
}

/** What a byte does to the board, in words, if it does anything. */
export function realtimeEffect(byte: number, mist: boolean): string | undefined {
  return byte === REALTIME.mist && !mist ? undefined : EFFECTS.get(byte);
}
