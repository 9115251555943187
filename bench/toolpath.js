// gcode-toolpath, by the quicker of its two ways to load a file. It counts the moves and keeps none.
import { readFileSync } from "node:fs";
import Toolpath from "gcode-toolpath";

let moves = 0;
const count = () => moves++;
new Toolpath({ addLine: count, addArcCurve: count }).loadFromStringSync(readFileSync(process.argv[2], "utf8"));
if (moves === 0) throw new Error("gcode-toolpath found no moves");
