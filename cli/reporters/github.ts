import type { Diagnostic, Source } from "../../interpreter/index.js";
import { type Output, plain } from "../output.js";
import { notesOn } from "./pretty.js";
import type { Reporter, Summary } from "./reporter.js";

/** Workflow commands, which GitHub Actions shows as annotations on a pull request. */
export function githubReporter(output: Output): Reporter {
  return {
    file(_source: Source, diagnostics: readonly Diagnostic[]): void {
      for (const diagnostic of diagnostics) {
        const { severity, file, line, column, rule, message } = diagnostic;
        const text = data([message, ...notesOn(diagnostic)].join("\n"));
        output.line(`::${severity} file=${property(file)},line=${line},col=${column},title=${property(rule)}::${text}`);
      }
    },
    end({ failures }: Summary): void {
      for (const failure of failures) output.line(`::error::${data(failure)}`);
    },
  };
}

function data(text: string): string {
  return plain(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function property(text: string): string {
  return data(text).replace(/[:,]/g, encodeURIComponent);
}
