// Compares dry-run's time with real firmware's, for the lines that compile gives.
//   node bench/timing.js EMULATOR FIRMWARE.hex MACHINE.txt JOB...
import { basename } from "node:path";
import { feed, jobs, kerfline, machine } from "./emulator.js";

for (const job of jobs) {
  const name = `${basename(job)} on ${basename(machine)}`.padEnd(48);
  try {
    const board = feed(kerfline("compile", job, "--machine", machine));
    if (board.rejected > 0) throw new Error(`the firmware rejected ${board.rejected} lines`);
    const { seconds } = JSON.parse(kerfline("dry-run", job, "--json", "--machine", machine));
    const error = (100 * (seconds / board.motionSeconds - 1)).toFixed(2);
    console.log(`${name} firmware ${board.motionSeconds.toFixed(3)} s, estimate ${seconds.toFixed(3)} s, ${error}%`);
  } catch (error) {
    console.log(`${name} failed: ${error.stderr?.split("\n")[0] || error.message}`);
    process.exitCode = 1;
  }
}
