/** Bytes to write, and the seconds to wait after them. */
export type Exchange = readonly [bytes: string, seconds?: number];

export interface Scenario {
  /** Where the probe's plate is, as a Z. */
  readonly probeAt?: number;
  readonly exchanges: readonly Exchange[];
}

const alone = (...lines: string[]): Exchange[] => lines.map((line) => [`${line}\n`, 0.25]);
const ask = (times = 1): Exchange[] => Array.from({ length: times }, () => ["?"]);
const QUICK = alone("$120=100", "$121=100", "$122=100");
const RESET = "\x18";

/** Conversations with a freshly flashed board: 250 steps/mm, 500 mm/min and 10 mm/s². */
export const SCENARIOS: Record<string, Scenario> = {
  listings: { exchanges: alone("$", "$I", "$$", "$#", "$G", "$N", "", "$I=my mill", "$I", "$X") },
  "bad $ commands": {
    exchanges: alone(
      ..."$Q $H $GG $$1 $#1 $I1 $SL $RST=X $RST $0=2 $7=1 $103=1 $140=1 $256=1 $1=-1 $1= $1=2x $1 $20=1 $=1".split(" "),
      ..."$J $JX $J=X1 $J=G1X1F9 $J=X1F9S1 $J=X1F0 $J=G4P1F9 $J=X1F9M8 $N0 $N0=G5 $NX $26=300 $4=7.5 $$".split(" "),
    ),
  },
  "modes and offsets": {
    exchanges: [
      ...alone("G10L2P2X1.5Y-2Z-.0004", "G55G18G20G91G1F10S300T7M4M8", "$G", "G92X1", "G43.1Z.5", "G28.1", "$#", "$G"),
      ...ask(3),
      ...alone("$13=1", "$10=2", "$#", "$G"),
      ...ask(2),
      ...alone("M2", "$G"),
      ...ask(2),
      [RESET],
      ...alone("$#"),
    ],
  },
  "WCO and Ov come every so often": { exchanges: [...ask(13), ["!"], ...ask(42)] },
  "line endings, comments and a partial line": {
    exchanges: [["G21\r\n"], ["G0 X0 (a?b) ; c\n"], ["G4"], ["?"], ["P0\n"], [`/${"G21 ".repeat(27)}\n`], ["%\n"]],
  },
  "hold and resume": {
    exchanges: [["M3S500\nG1X20F480\n", 1.2], ["?"], ["!", 0.2], ["?"], ["~", 1], ["?"], ["$G\n"], ["~", 4], ["?"]],
  },
  "reset in motion and at rest": {
    exchanges: [
      ["M3S500\nG1X20F300\nG4P0\n", 1],
      [RESET, 0.2],
      ["?", 0.6],
      ...ask(2),
      ...alone("G0X0", "", "$X", "G1Y20F300"),
      ["!", 1.5],
      [RESET],
      ["?"],
    ],
  },
  "a full planner, and an overflowing buffer": {
    exchanges: [
      ...alone("$10=3", "G91G1F60"),
      ["X9\n".repeat(17), 0.3],
      ["?"],
      ["Y1\n".repeat(20), 0.2],
      ["?"],
      ["Y1\n".repeat(40), 0.2],
      ["!", 0.5],
      [RESET],
    ],
  },
  "dwell and M0": {
    exchanges: [
      ["G4P1\n", 0.3],
      ["?", 1],
      ["M0\nG21\n", 0.3],
      ["?"],
      ["~"],
      ["G4P.6\n"],
      ["!", 1],
      ["~", 0.2],
      ["", 0.7],
    ],
  },
  "$ commands in motion": {
    exchanges: [["G1X9F200\n", 0.3], ...alone("$$", "$#", "$G", "$C", "$X", "$1=9", "$J=X1F9")],
  },
  overrides: {
    exchanges: [
      ...alone("M3S500"),
      ...ask(2),
      ...[..."\x91\x94\x96\x9a\x9d\xa0\xa1\x97\x90\x99\xa0"].flatMap((byte): Exchange[] => [[byte], ["?"]]),
      ["\x92"],
      ["G1X30F300\n", 1],
      ["?"],
      ["!", 1],
      ["\x9e"],
      ["?"],
      ["~", 1],
      ["?"],
    ],
  },
  door: {
    exchanges: [
      ["M3S500M8\nG1X40F480\n", 1.2],
      ["\x84", 0.2],
      ["?", 1],
      ...ask(2),
      ["~", 1],
      ["?", 3.4],
      ["?", 1.8],
      ["?"],
    ],
  },
  jog: {
    exchanges: [
      ["$J=G91X50F300\n", 1],
      ["?"],
      ["G0X0\n"],
      ["\x85", 1],
      ["?"],
      ["$J=G91Y50F300\n", 1],
      ["!", 1],
      ["?"],
      ["$J=F500\n", 4],
      ["?"],
      ...alone("$G"),
    ],
  },
  probing: {
    probeAt: -2,
    exchanges: [
      ...QUICK,
      ["G38.3Z-1F300\n", 1],
      ["G38.2Z-1.5\n", 1.2],
      ...alone("$X"),
      ["G38.2Z-5F60\n", 1.5],
      ["?"],
      ["G38.2Z-6\n", 1],
      ...alone("$X"),
      ["G38.4Z0\n", 1],
      ["?"],
      ["G38.5Z1\n", 1],
      ...alone("$#"),
    ],
  },
  "check mode": { exchanges: [...alone("$C", "G1X5F9M3S9", "G4P9", "M0", "$#", "M2"), ["?"], ...alone("$C"), ["?"]] },
  "startup lines, sleep and restoring": {
    exchanges: [
      ["$N0=g20 g55\n", 0.6],
      ...alone("$N", "$G"),
      [RESET],
      ...alone("$SLP"),
      ["?"],
      ["G21\n"],
      [RESET],
      ...alone("$X", "$RST=#", "$RST=*", "$N"),
    ],
  },
  "soft limits": {
    exchanges: [
      ...alone("$22=1", "$20=1", "$J=X1F100"),
      ["G1X-20F300\n", 1],
      ["X1\n", 1.5],
      ["?"],
      ["$X\n"],
      [RESET],
      ["?"],
    ],
  },
  laser: {
    exchanges: [
      ...QUICK,
      ...alone("$32=1", "M3S400"),
      ...ask(2),
      ...alone("G1F300"),
      ["?"],
      ["X10S700\n", 0.6],
      ["?"],
      ["!", 0.5],
      ["?"],
      ["~", 2],
      ["?"],
      ["G0X5\n", 0.3],
      ["?", 1],
      ["M4G1X10\n", 0.5],
      ["?", 1.2],
      ["?"],
    ],
  },
  homing: {
    exchanges: [
      ...QUICK,
      ...alone("$22=1", "$24=300", "$26=50", "$21=1"),
      ["$H\n", 0.3],
      ["?", 5],
      ["?"],
      ["G0Z-9\n", 1.5],
      ["$H\n", 0.3],
      [RESET, 1],
      ["$H\n", 6],
      ["G0X5\nG4P0\n", 1.5],
      ["?"],
      [RESET, 0.3],
    ],
  },
};
