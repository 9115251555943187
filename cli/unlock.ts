import type { Command } from "commander";
import { addBoardOptions, type PortFlags } from "./port-options.js";

export function register(program: Command): void {
  addBoardOptions(
    program.command("unlock").description("clear an alarm, or stop what another host left running"),
  ).action(run);
}

async function run(flags: PortFlags): Promise<void> {
  const { printResult, withBoard } = await import("./live/at-machine.js");
  await withBoard(flags, { takeOver: true }, async ({ board }) => {
    const caution = `If it was stopped while it moved, the position is lost: ${board.profile.homing.enabled ? "home the machine" : "check the work zero"} before a job.`;
    printResult(
      (await board.unlock())
        ? `Unlocked. ${caution}`
        : "The board is idle, with no alarm, and its spindle and coolant are off.",
    );
  });
}
