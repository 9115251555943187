import { isAbsolute, normalize, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Diagnostic, Source } from "../../interpreter/index.js";
import { RULES } from "../../machine/index.js";
import manifest from "../../package.json" with { type: "json" };
import { json, type Output } from "../output.js";
import { notesOn } from "./pretty.js";
import type { Reporter, Summary } from "./reporter.js";

const SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json";

export function sarifReporter(output: Output): Reporter {
  const rules = RULES.map(({ id, level, summary }) => ({
    id,
    shortDescription: { text: summary },
    defaultConfiguration: level === "off" ? { enabled: false } : { level },
  }));
  const tool = { driver: { name: "kerfline", version: manifest.version, rules } };
  let comma = "";
  output.write(`{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"tool":${json(tool)},`);
  output.write('"columnKind":"unicodeCodePoints","results":[');
  return {
    file(_source: Source, diagnostics: readonly Diagnostic[]): void {
      for (const diagnostic of diagnostics) {
        output.write(comma + json(resultOf(diagnostic)));
        comma = ",";
      }
    },
    end({ failures }: Summary): void {
      const toolExecutionNotifications = failures.map((failure) => ({ level: "error", message: messageOf(failure) }));
      const invocation = { executionSuccessful: failures.length === 0, toolExecutionNotifications };
      output.line(`],"invocations":[${json(invocation)}]}]}`);
    },
  };
}

function resultOf(diagnostic: Diagnostic): object {
  const { rule, severity, message, file, line, column, calls, count, grblError } = diagnostic;
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ id }) => id === rule),
    level: severity,
    message: messageOf([message, ...notesOn(diagnostic)].join("\n")),
    locations: [locationOf(file, line, column)],
    // The schema wants these unique, and recursion repeats a call.
    relatedLocations: calls?.map((call, id) => ({ id, ...locationOf(call.file, call.line, 1) })),
    occurrenceCount: count,
    properties: grblError === undefined ? undefined : { grblError },
  };
}

/** In SARIF's plain text, `{0}` is a placeholder and `[a](b)` a link. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, "$&$&").replaceAll("](", "] (") };
}

function locationOf(file: string, startLine: number, startColumn: number): object {
  const uri = isAbsolute(file)
    ? pathToFileURL(file).href
    : normalize(file).split(sep).map(encodeURIComponent).join("/");
  return { physicalLocation: { artifactLocation: { uri }, region: { startLine, startColumn } } };
}
