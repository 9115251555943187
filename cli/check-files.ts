import { existsSync } from "node:fs";
import { check, InputError, openProgram, type ProgramFile, RULES } from "../machine/index.js";
import { findPrograms } from "./find-programs.js";
import { loadProgramOptions, type ProgramFlags } from "./options.js";
import { OutputClosed, plain, stderr, stdout } from "./output.js";
import { REPORTERS } from "./reporters/index.js";
import { plural } from "./reporters/pretty.js";

export interface CheckFlags extends ProgramFlags {
  readonly format: keyof typeof REPORTERS;
  readonly maxWarnings?: number;
  readonly verbatim?: boolean;
  readonly listRules?: boolean;
}

/** Only `check` looks for it: a file that happens to lie in the current folder never changes how a job runs. */
const DEFAULT_CONFIG = "kerfline.json";

export async function checkFiles(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const config = flags.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  const setup = await loadProgramOptions({ ...flags, config });
  const maxWarnings = flags.maxWarnings ?? setup.maxWarnings ?? Number.POSITIVE_INFINITY;
  const programs = findPrograms(paths);
  const reporter = REPORTERS[flags.format](stdout);
  const summary = { files: 0, errors: 0, warnings: 0, failures: [] as string[] };
  let outputOpen = true;
  for (const path of programs) {
    let file: ProgramFile | undefined;
    try {
      file = openProgram(path, { include: setup.include });
      const { diagnostics, errors, warnings } = check(file, { ...setup.options, verbatim: flags.verbatim });
      summary.files++;
      summary.errors += errors;
      summary.warnings += warnings;
      if (outputOpen) reporter.file(file, diagnostics);
      if (stdout.isTerminal) stdout.flush();
    } catch (error) {
      // With nobody reading, the remaining files still decide the exit code.
      if (error instanceof OutputClosed) outputOpen = false;
      else if (error instanceof InputError) summary.failures.push(error.message);
      else throw error;
    } finally {
      file?.close();
    }
  }
  const unreadable = summary.failures.length > 0;
  const tooMany = summary.warnings > maxWarnings;
  if (tooMany) summary.failures.push(`${plural(summary.warnings, "warning")}, and the most allowed is ${maxWarnings}`);
  process.exitCode = unreadable ? 2 : summary.errors > 0 || tooMany ? 1 : 0;
  for (const failure of new Set(summary.failures)) stderr.line(`kerfline: ${plain(failure)}`);
  reporter.end(summary);
  stdout.flush();
}

export function listRules(): void {
  const width = Math.max(...RULES.map(({ id }) => id.length));
  for (const { id, level, summary } of RULES) stdout.line(`${id.padEnd(width)}  ${level.padEnd(7)}  ${summary}`);
}
