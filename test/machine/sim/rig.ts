import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, existsSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Scenario } from "./scenarios.js";

/** An emulated Arduino, and the Grbl 1.1h image that it runs: see docs/simulator.md. */
export const { KERFLINE_EMULATOR: EMULATOR = "", KERFLINE_FIRMWARE: FIRMWARE = "" } = process.env;
export const hasRig = EMULATOR !== "" && FIRMWARE !== "";

const STEPS_A_MM = 250;

function readAll(port: number) {
  const bytes = Buffer.alloc(4096);
  try {
    return bytes.toString("latin1", 0, readSync(port, bytes));
  } catch (error) {
    if (error.code === "EAGAIN") return "";
    throw error;
  }
}

/** What the real firmware says in each exchange, in real time. */
export async function playOnRig({ exchanges, probeAt }: Scenario) {
  const folder = mkdtempSync(join(tmpdir(), "kerfline-rig-"));
  const link = join(folder, "tty");
  const probe = probeAt === undefined ? [] : ["--probe", String(probeAt * STEPS_A_MM)];
  // The switches are out of reach, but where a scenario homes.
  const switches = exchanges.some(([bytes]) => bytes === "$22=1\n") ? ["--switches", "50"] : [];
  const rig = spawn(EMULATOR, [FIRMWARE, "--link", link, "--limit", "120", ...probe, ...switches], { stdio: "ignore" });
  const exited = once(rig, "exit");
  try {
    while (!existsSync(link) && rig.exitCode === null) await setTimeout(20);
    const port = openSync(link, constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY);
    // A blank EEPROM earns complaints when its startup lines and build note are first read.
    await setTimeout(1500);
    writeSync(port, "$I\n");
    await setTimeout(700);
    readAll(port);
    const heard: string[][] = [];
    for (const [bytes, seconds = 0.1] of exchanges) {
      writeSync(port, Buffer.from(bytes, "latin1"));
      await setTimeout(seconds * 1000);
      heard.push(readAll(port).split("\r\n").slice(0, -1));
    }
    closeSync(port);
    return heard;
  } finally {
    rig.kill();
    await exited;
    rmSync(folder, { recursive: true });
  }
}
