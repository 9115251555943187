import type { Diagnostic, Source } from "../../interpreter/index.js";
import type { Output } from "../output.js";
import { githubReporter } from "./github.js";
import { jsonReporter } from "./json.js";
import { junitReporter } from "./junit.js";
import { describeCounts, plural, printDiagnostics } from "./pretty.js";
import type { Reporter, Summary } from "./reporter.js";
import { sarifReporter } from "./sarif.js";

function prettyReporter(output: Output): Reporter {
  return {
    file: (source: Source, diagnostics: readonly Diagnostic[]): void => printDiagnostics(output, diagnostics, source),
    end(summary: Summary): void {
      if (summary.files === 0) return;
      const colour = summary.errors > 0 ? "red" : summary.warnings > 0 ? "yellow" : "green";
      output.line(output.paint(colour, `Checked ${plural(summary.files, "file")}: ${describeCounts(summary)}`));
    },
  };
}

export const REPORTERS = {
  pretty: prettyReporter,
  json: jsonReporter,
  github: githubReporter,
  sarif: sarifReporter,
  junit: junitReporter,
};
