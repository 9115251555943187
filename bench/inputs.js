// The programs that the benchmark runs. Each is a generator of about `count` lines, the same on every run.
import { closeSync, openSync, writeFileSync } from "node:fs";

const START = ["G21 G90 G17", "M3 S1000", "G0 X0 Y0 Z5", "G1 Z0 F2000"];
const END = ["M5", "M30"];
const ROW = 1000;

const mm = (value) => value.toFixed(4);

/** The X and Y of the `index`th point of a zigzag that fills a square of 150 mm, and then goes back over it. */
function zigzag(index) {
  const fold = (steps) => 0.15 * (ROW - Math.abs((steps % (2 * ROW)) - ROW));
  return [fold(index), fold(Math.floor(index / ROW))];
}

function* program(start, count, lineAt) {
  yield* start;
  for (let index = 1; index <= count; index++) yield lineAt(index);
  yield* END;
}

function surfacing(count) {
  return program(START, count, (index) => {
    const [x, y] = zigzag(index);
    const z = Math.sin(x * 0.9) * Math.cos(y * 0.4) + 0.3 * Math.sin(x * 3.1 + y) - 2;
    return `G1 X${mm(x)}${index % ROW === 0 ? ` Y${mm(y)}` : ""} Z${mm(z)}`;
  });
}

/** Short arcs of changing radius and alternate hand, as a post fits them to a curve. */
function arcs(count) {
  return program(START, count, (index) => {
    const [[fromX, fromY], [x, y]] = [zigzag(4 * index - 4), zigzag(4 * index)];
    const aside = (index % 2 === 0 ? 1 : -1) * (2 + Math.sin(index / 7));
    const [dx, dy] = [x - fromX, y - fromY];
    const center = `I${mm(dx / 2 + dy * aside)} J${mm(dy / 2 - dx * aside)}`;
    return `${aside > 0 ? "G2" : "G3"} X${mm(x)} Y${mm(y)} ${center}`;
  });
}

function raster(count) {
  return program(["G21 G90", "M4 S0", "G0 X0 Y0", "G1 F6000"], count, (index) => {
    const [x, y] = zigzag(index);
    const power = Math.round(500 + 490 * Math.sin(x * 1.7) * Math.cos(y + x / 9));
    return `X${x.toFixed(2)}${index % ROW === 0 ? `Y${y.toFixed(2)}` : ""}S${power}`;
  });
}

/** A subroutine that drills a ring of holes and mills round it. It makes about `count` moves. */
function* loops(count) {
  yield* START;
  yield `o<ring> sub
  #<hole> = 0
  o1 while [#<hole> LT 12]
    G99 G83 X[#1 + 5 * COS[#<hole> * 30]] Y[#2 + 5 * SIN[#<hole> * 30]] Z-3 R1 Q1.5
    #<hole> = [#<hole> + 1]
  o1 endwhile
  G0 X[#1 + 8] Y#2
  G1 Z-1
  G2 I-8
  G0 Z5
o<ring> endsub
#<count> = 0
o2 repeat [${Math.ceil(count / 112)}]
  o<ring> call [10 + 20 * [#<count> MOD 7]] [10 + 20 * [FIX[#<count> / 7] MOD 7]]
  #<count> = [#<count> + 1]
o2 endrepeat`;
  yield* END;
}
loops.hasLoops = true;

export const PROGRAMS = { "3D surfacing": surfacing, Arcs: arcs, "Laser raster": raster, "Loops and cycles": loops };

const failing =
  (lineAt, start = START) =>
  (count) =>
    program(start, count, lineAt);

/** Programs with an error on every line. */
export const MISTAKES = {
  "Decimal comma": failing((index) => `G1 X${index % 100},5 Y2`),
  "Unused word": failing((index) => `G1 X${index % 100} Q1`),
  "Unknown code": failing((index) => `G${200 + (index % 9000)} X1`),
  "Bad arc, each message new": failing((index) => `G2 X${index % 2} Y0 I${mm(10 + (index % 1_000_000) / 10_000)}`),
  "No feed": failing((index) => `G1 X${index % 100}`, [...START.slice(0, 3), "G93"]),
  "`G1 X1 L2 M6`": failing(() => "G1 X1 L2 M6"),
};

const forever = (body, before = "") => [...START, before, "o1 while [1]", body, "o1 endwhile", ...END];

/** Programs that never end, by what they repeat. */
export const ENDLESS = {
  Nothing: forever(""),
  Arithmetic: forever("#<a> = [SIN[#<a>] + ATAN[#<a>]/[2] ** 2]", "#<a> = 1"),
  Moves: forever("G1 X10 Y3\nG1 X0 Y0"),
  Dwells: forever("G4 P1"),
  Messages: forever("(DEBUG, at #5420 and #<_y>)"),
  "Small circles": forever("G2 I0.05"),
  "Huge circles": forever("G2 I900000"),
  Splines: forever("G5 X90 Y0 I0 J50 P0 Q50\nG5 X0 Y0 I0 J-50 P0 Q-50"),
  Cycles: forever("G83 X1 Y1 Z-20 R1 Q0.1"),
  "G10 and G92": forever("G10 L20 P1 X1\nG92 Y2\nG92.1"),
  "Rotated moves": forever("G1 X10 Y3\nG0 X0 Y0", "G10 L2 P1 R30"),
  "Saved modes": forever("M70\nM72"),
  Probes: forever("G38.2 Z-5\nG0 Z5"),
  "Tool changes": forever("T1 M6\nT2 M6"),
  "Compensated moves": forever("G1 X20\nY20\nX0\nY0", "G0 X-10\nG42.1 D2"),
  "Failing lines": forever("G2 X1 I5\nG1 X[1/0]"),
  Warnings: forever("G4 P[1000.5 + #1]\n#1 = [#1 + 1]"),
  "Tool table": forever("G10 L1 P[1 + #1 MOD 900] Z1\n#1 = [#1 + 1]"),
  Settings: forever("$110=2000"),
  Calls: forever("o2 call [1] [2]", "o2 sub\no2 endsub"),
};

export function writeProgram(path, lines) {
  const file = openSync(path, "w");
  let pending = "";
  for (const line of lines) {
    pending += `${line}\n`;
    if (pending.length < 1 << 16) continue;
    writeFileSync(file, pending);
    pending = "";
  }
  writeFileSync(file, pending);
  closeSync(file);
  return path;
}
