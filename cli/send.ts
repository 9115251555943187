import { type Command, Option } from "commander";
import { addProgramOptions, type ProgramFlags, parseNumber, parseSeconds } from "./options.js";
import { addPortOptions, type PortFlags, parseAbove0 } from "./port-options.js";

export interface SendFlags extends ProgramFlags, PortFlags {
  readonly yes?: boolean;
  readonly json?: boolean;
  readonly home?: boolean;
  readonly frame?: boolean;
  readonly toolChange: string;
  readonly plate?: number;
  readonly pause: "wait" | "continue";
  readonly optionalStop?: boolean;
  readonly spinUp?: number;
  readonly safeZ?: number;
  readonly journal?: string | false;
  readonly resume?: boolean;
  readonly fromLine?: number;
  readonly restart?: boolean;
  readonly trustPosition?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("send")
    .description("check a program against a board, then stream it")
    .argument("<file>", "a program, or - for standard input");
  addPortOptions(command)
    .option("-y, --yes", "start without asking")
    .option("--json", "print events as JSON, one a line")
    .option("--home", "home the machine first")
    .option("--frame", "only trace the job's outline, at a safe height with the spindle off")
    .option("--tool-change <policy>", "what M6 does: manual, ignore, board, or a macro file to run", "manual")
    .option("--plate <mm>", "the touch plate's thickness, for probing at a tool change", parseNumber)
    .addOption(new Option("--pause <policy>", "what M0 does").choices(["wait", "continue"]).default("wait"))
    .option("--optional-stop", "make M1 a pause")
    .option(
      "--spin-up <seconds>",
      "the wait for the spindle after a tool change or a resume (default: 3)",
      parseSeconds,
    )
    .option("--safe-z <z>", "the work Z to lift to (default: the program's highest)", parseNumber)
    .option("--journal <file>", "where to record the job's progress")
    .option("--no-journal", "keep no journal")
    .addOption(new Option("--resume", "go on from where the journal ends").conflicts(["fromLine", "restart"]))
    .option("--from-line <n>", "begin where the program first comes to this line", parseAbove0)
    .option("--restart", "start afresh although --journal holds an unfinished job")
    .option("--trust-position", "resume although the position or the work zero is in doubt");
  addProgramOptions(command).action(async (path: string, flags: SendFlags) => {
    const { sendJob } = await import("./live/send-job.js");
    await sendJob(path, flags);
  });
}
