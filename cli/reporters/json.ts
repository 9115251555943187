import type { Diagnostic, Source } from "../../interpreter/index.js";
import { json, type Output } from "../output.js";
import type { Reporter, Summary } from "./reporter.js";

export function jsonReporter(output: Output): Reporter {
  let comma = "";
  output.write('{"version":1,"files":[');
  return {
    file(source: Source, diagnostics: readonly Diagnostic[]): void {
      output.write(`${comma}{"path":${json(source.name)},"diagnostics":[`);
      for (const [index, diagnostic] of diagnostics.entries()) output.write((index ? "," : "") + json(diagnostic));
      output.write("]}");
      comma = ",";
    },
    end({ errors, warnings, failures }: Summary): void {
      output.line(`],"errors":${errors},"warnings":${warnings},"failures":${json(failures)}}`);
    },
  };
}
