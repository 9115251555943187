// Compares dry-run's time with real firmware's, for the lines that compile gives.
//   node bench/timing.js EMULATOR FIRMWARE.hex MACHINE.txt JOB...
// The emulator is run as `EMULATOR FIRMWARE.hex --feed FILE`, and must end with a line of JSON that holds
// `motionSeconds` (first step to last) and `rejected`.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const [emulator, firmware, machine, ...jobs] = process.argv.slice(2);
if (jobs.length === 0) {
  console.error("usage: node bench/timing.js EMULATOR FIRMWARE.hex MACHINE.txt JOB...");
  process.exit(2);
}

const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const run = (file, args) => execFileSync(file, args, { encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe" });
const kerfline = (...args) => run(process.execPath, [main, ...args, "--machine", machine]);
const settings = readFileSync(machine, "utf8").match(/^\$\d+=[\d.]+/gm);
const folder = mkdtempSync(join(tmpdir(), "kerfline-timing-"));
const feed = join(folder, "feed.nc");

for (const job of jobs) {
  const name = `${basename(job)} on ${basename(machine)}`.padEnd(48);
  try {
    writeFileSync(feed, `${settings.join("\n")}\n${kerfline("compile", job)}G4P0\n`);
    const board = JSON.parse(run(emulator, [firmware, "--feed", feed]).trim().split("\n").at(-1));
    if (board.rejected > 0) throw new Error(`the firmware rejected ${board.rejected} lines`);
    const { seconds } = JSON.parse(kerfline("dry-run", job, "--json"));
    const error = (100 * (seconds / board.motionSeconds - 1)).toFixed(2);
    console.log(`${name} firmware ${board.motionSeconds.toFixed(3)} s, estimate ${seconds.toFixed(3)} s, ${error}%`);
  } catch (error) {
    console.log(`${name} failed: ${error.stderr?.split("\n")[0] || error.message}`);
    process.exitCode = 1;
  }
}
rmSync(folder, { recursive: true });
