import type { Args } from "../args.js";
import type { Context } from "../context.js";
import { type CodeDefinition, type Handler, ORDER } from "../registry.js";
import { LANGUAGE_RULES } from "../rules.js";
import { wrongMode } from "./guards.js";
import { TOOL_NUMBER, toolFor } from "./tools.js";

function start(context: Context, side: number, diameter: number): void {
  const { compensation, plane, frame } = context.state;
  if (compensation) wrongMode(context, "cutter compensation is already on: G40 first");
  if (plane === "yz") wrongMode(context, "cutter compensation works in G17 and G18 only");
  if (plane === "xz" && frame.rotation !== 0) wrongMode(context, "in a rotated system it works in G17 only");
  context.compensate((side * diameter) / 2);
}

function byTool(side: number): Handler {
  return (args: Args, context: Context): void => {
    const { tools, unit } = context.state;
    const tool = toolFor(context, args.number("D", TOOL_NUMBER), "D");
    if (!tool) context.warn("no tool is loaded, so its radius is taken as 0", "D", LANGUAGE_RULES.toolSize);
    else if (unit !== 1 && tool.diameter > 0 && [...tools.values()].every((each) => each.diameter <= 1)) {
      const advice = 'if the table is in inches, begin it with the line ";units: inch"';
      context.warn(`tool ${tool.number} is only ${tool.diameter} mm wide: ${advice}`, "D", LANGUAGE_RULES.toolSize);
    }
    start(context, side, tool?.diameter ?? 0);
  };
}

function byDiameter(side: number): Handler {
  return (args: Args, context: Context): void => start(context, side, args.require("D") * context.state.unit);
}

function entry(code: string, summary: string, handler: Handler): CodeDefinition {
  return { code, group: "cutter compensation", order: ORDER.compensation, summary, handler };
}

export const COMPENSATION_CODES: readonly CodeDefinition[] = [
  entry("G40", "End cutter compensation", (_args, context) => context.compensate(undefined)),
  entry("G41", "Keep tool D, or the loaded tool, to the left of the path", byTool(1)),
  entry("G42", "Keep tool D, or the loaded tool, to the right of the path", byTool(-1)),
  entry("G41.1", "Keep a tool of diameter D to the left of the path", byDiameter(1)),
  entry("G42.1", "Keep a tool of diameter D to the right of the path", byDiameter(-1)),
];
