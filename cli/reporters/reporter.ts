import type { Diagnostic, Source } from "../../interpreter/index.js";
import type { Counts } from "./pretty.js";

export interface Summary extends Counts {
  readonly files: number;
  /** Why the run fails, other than by a program's errors: a file that could not be read, or too many warnings. */
  readonly failures: readonly string[];
}

/** Writes each file's results as they come, so that a run over many files holds only one file's at a time. */
export interface Reporter {
  file(source: Source, diagnostics: readonly Diagnostic[]): void;
  end(summary: Summary): void;
}
