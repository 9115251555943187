// Times `send` into real firmware at real speed, beside an ideal sender that streams the file as it is written.
//   node bench/wire.js EMULATOR FIRMWARE.hex MACHINE.txt JOB...
// The emulator is also run as `EMULATOR FIRMWARE.hex --link PATH`, which serves a serial port at
// PATH until SIGTERM. Its last line of JSON must also hold `steps` and `bytesLost`.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { connect } from "../dist/machine/index.js";
import { emulator, feed, firmware, folder, jobs, kerfline, resultOf, settings } from "./emulator.js";

const asWritten = (job) => feed(`${readFileSync(job, "latin1").replaceAll("\r", "")}\n`);

async function sent(job) {
  const port = join(folder, `${basename(job)}.tty`);
  const child = spawn(emulator, [firmware, "--link", port]);
  const output = text(child.stdout);
  try {
    while (!existsSync(port) && child.exitCode === null) await setTimeout(50);
    const board = await connect(port);
    for (const setting of settings) await board.run(setting);
    await board.close();
    const unattended = ["--yes", "--tool-change", "ignore", "--pause", "continue"];
    const journal = ["--journal", join(folder, "journal"), "--restart"];
    kerfline("send", job, "--port", port, ...unattended, ...journal);
  } finally {
    child.kill();
  }
  return resultOf(await output);
}

for (const job of jobs) {
  try {
    const [ideal, ours] = [asWritten(job), await sent(job)];
    const apart = Math.max(...ours.steps.map((steps, axis) => Math.abs(steps - ideal.steps[axis])));
    const times = `as written ${ideal.motionSeconds.toFixed(2)} s, send ${ours.motionSeconds.toFixed(2)} s`;
    console.log(`${basename(job).padEnd(32)} ${times}, ends ${apart} steps apart, ${ours.bytesLost} bytes lost`);
  } catch (error) {
    console.log(`${basename(job).padEnd(32)} failed: ${error.stderr?.trim() || error.message}`);
    process.exitCode = 1;
  }
}
