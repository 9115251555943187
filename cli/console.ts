import type { Command } from "commander";
import { addProgramOptions, type ProgramFlags } from "./options.js";
import { addPortOptions, type PortFlags } from "./port-options.js";

export function register(program: Command): void {
  const command = program.command("console").description("type lines of the full language to a board");
  addProgramOptions(addPortOptions(command)).action(async (flags: ProgramFlags & PortFlags) => {
    const { runConsole } = await import("./live/typed-lines.js");
    await runConsole(flags);
  });
}
