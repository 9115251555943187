// What the benchmarks on real firmware share. The emulator is run as `EMULATOR FIRMWARE.hex --feed FILE`, and must
// end with a line of JSON that holds `motionSeconds` (first step to last) and `rejected`.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { beside } from "./measure.js";

export const [emulator, firmware, machine, ...jobs] = process.argv.slice(2);
if (jobs.length === 0) {
  console.error(`usage: node bench/${basename(process.argv[1])} EMULATOR FIRMWARE.hex MACHINE.txt JOB...`);
  process.exit(2);
}

export const settings = readFileSync(machine, "utf8").match(/^\$\d+=[\d.]+/gm);
export const folder = mkdtempSync(join(tmpdir(), "kerfline-firmware-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const run = (file, args) => execFileSync(file, args, { encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe" });
export const kerfline = (...args) => run(process.execPath, [beside("../dist/cli/main.js"), ...args]);
export const resultOf = (output) => JSON.parse(output.trim().split("\n").at(-1));

/** Streams whole lines, a character a byte, from the emulator's own sender, which has no latency. */
export function feed(lines) {
  const path = join(folder, "feed.nc");
  writeFileSync(path, `${settings.join("\n")}\n${lines}G4P0\n`, "latin1");
  return resultOf(run(emulator, [firmware, "--feed", path]));
}
