import type { BlockRunner } from "./block.js";
import { type GrblContext, ORIGIN } from "./context.js";
import { STATUS } from "./errors.js";
import { toByte } from "./float32.js";
import type { LineBuffer } from "./line-buffer.js";
import { changedBytes } from "./memory.js";
import { Rejection } from "./rejection.js";
import { changeSetting, factorySettings, SETTING } from "./settings.js";
import type { MachineState, Step } from "./steps.js";

const EQUALS = 61;

function demand(wellFormed: boolean, at = 0): void {
  if (!wellFormed) throw new Rejection(STATUS.badSystemCommand, undefined, at);
}

function demandState(allowed: boolean): void {
  if (!allowed) throw new Rejection(STATUS.notIdle, undefined, 0);
}

function readNumber(line: LineBuffer, at: number, otherwise: string): number {
  line.cursor = at;
  const value = line.readNumber();
  if (Number.isNaN(value)) throw new Rejection(STATUS.badNumber, otherwise, at);
  return value;
}

/** Reads the `n=` of `$n=` or `$Nn=`, and leaves the cursor behind it. */
function readIndex(line: LineBuffer, at: number): number {
  const index = readNumber(line, at, "this is neither a $ command of Grbl's nor a setting's number");
  demand(line.at(line.cursor) === EQUALS, line.cursor++);
  return index;
}

/** Judges a line that begins with `$`, changes what it stores, and leaves the rest to the machine as steps. */
export function runSystemCommand(
  line: LineBuffer,
  state: MachineState,
  context: GrblContext,
  blocks: BlockRunner,
): void {
  const text = line.text();
  if (text[1] === "J") {
    demandState(state === "Idle" || state === "Jog");
    demand(text[2] === "=");
    blocks.jog(line);
  } else if (text === "$") {
    context.steps.push({ kind: "list", listing: "help" });
  } else if ("$GCX".includes(text[1])) {
    demand(text.length === 2);
    context.steps.push(anyTimeCommand(text, state));
  } else {
    demandState(state === "Idle" || state === "Alarm");
    if (text[1] === "N" && text.length > 2) {
      demandState(state === "Idle");
      storeStartupLine(line, context, blocks);
    } else {
      context.steps.push(...restingCommand(line, text, context));
    }
  }
}

function anyTimeCommand(text: string, state: MachineState): Step {
  if (text === "$X") return { kind: "unlock" };
  if (text === "$G") return { kind: "list", listing: "modes" };
  demandState(text === "$C" ? state === "Idle" || state === "Check" : state !== "Run" && state !== "Hold");
  return text === "$C" ? { kind: "check" } : { kind: "list", listing: "settings" };
}

function restingCommand(line: LineBuffer, text: string, context: GrblContext): Step[] {
  const { memory } = context;
  switch (text[1]) {
    case "#":
      demand(text === "$#");
      return [{ kind: "list", listing: "offsets" }];
    case "H":
      if (!memory.isOn(SETTING.homing)) throw new Rejection(STATUS.homingOff, undefined, 0);
      demand(text === "$H");
      return [{ kind: "home" }];
    case "S":
      demand(text === "$SLP");
      return [{ kind: "sleep" }];
    case "N":
      return [{ kind: "list", listing: "startup" }];
    case "I":
      if (text === "$I") return [{ kind: "list", listing: "build" }];
      demand(text[2] === "=");
      memory.buildNote = text.slice(3);
      return [{ kind: "store", bytes: text.length - 1 }];
    case "R":
      demand(/^\$RST=[$#*]$/.test(text));
      return [{ kind: "store", bytes: restore(text[5], context) }, { kind: "settings" }, { kind: "restored" }];
    default:
      return assign(line, context);
  }
}

function assign(line: LineBuffer, { memory: { settings } }: GrblContext): Step[] {
  const index = readIndex(line, 1);
  const valueAt = line.cursor;
  const value = readNumber(line, valueAt, "the setting's value is not a number");
  demand(line.cursor === line.length, line.cursor);
  demand(index <= 255);
  const before = settings.slice();
  changeSetting(settings, toByte(index), value, valueAt);
  const steps: Step[] = [{ kind: "store", bytes: changedBytes(before, settings) }, { kind: "settings" }];
  return toByte(index) === SETTING.reportInches ? [{ kind: "offset" }, ...steps] : steps;
}

/** Grbl tests a startup line by running it. */
function storeStartupLine(line: LineBuffer, context: GrblContext, blocks: BlockRunner): void {
  const index = toByte(readIndex(line, 2));
  const from = line.cursor;
  blocks.run(line, from);
  if (index < context.memory.startupLines.length) context.memory.startupLines[index] = line.text(from);
  context.steps.push({ kind: "store", bytes: line.length - from + 2 });
}

/** Returns how many bytes that changes. */
function restore(what: string, { memory }: GrblContext): number {
  const contents = (): number[] => [...memory.settings, ...memory.points.flat()];
  const before = contents();
  if (what !== "#") memory.settings.set(factorySettings());
  if (what !== "$") memory.points.fill(ORIGIN);
  if (what === "*") {
    memory.startupLines.fill("");
    memory.buildNote = "";
  }
  return changedBytes(before, contents());
}
