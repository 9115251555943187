import type { Command } from "commander";
import { addBoardOptions, type PortFlags } from "./port-options.js";

export function register(program: Command): void {
  addBoardOptions(program.command("home").description("run the homing cycle")).action(run);
}

async function run(flags: PortFlags): Promise<void> {
  const { printPosition, withBoard } = await import("./live/at-machine.js");
  await withBoard(flags, {}, async ({ board }) => {
    await board.home();
    await printPosition(board, "Homed");
  });
}
