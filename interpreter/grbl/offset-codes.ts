import type { Args } from "../args.js";
import { ORDER } from "../registry.js";
import type { Vector } from "../vector.js";
import { AXIS_LETTERS, type GrblContext, ORIGIN } from "./context.js";
import { STATUS } from "./errors.js";
import { f32, toByte } from "./float32.js";
import { G28_SLOT, G30_SLOT, SYSTEMS } from "./memory.js";
import { AXIS_WORDS, type GrblCode } from "./mode-codes.js";
import { Rejection } from "./rejection.js";

export function requireAxisWords(args: Args, code: string): void {
  if (!args.hasAny(AXIS_WORDS)) throw new Rejection(STATUS.noAxisWords, `${code} needs an X, Y or Z word`);
}

/** `kept`, but on each named axis the offset that, on top of `other`, makes the tool's position read as the word. */
function offsetFromHere(args: Args, context: GrblContext, other: Vector, kept: Vector): Vector {
  const { position, toolLength } = context.before;
  return AXIS_LETTERS.map((letter, axis) => {
    const word = context.length(args, letter);
    if (word === undefined) return kept[axis];
    return f32(f32(f32(position[axis] - other[axis]) - word) - (axis === 2 ? toolLength : 0));
  });
}

function setOrigin(args: Args, context: GrblContext): void {
  const { next } = context;
  requireAxisWords(args, "G10");
  if (!args.has("L") && !args.has("P")) throw new Rejection(STATUS.missingWord, "G10 needs an L and a P word");
  const number = toByte(args.number("P") ?? 0);
  if (number > SYSTEMS) throw new Rejection(STATUS.badSystem, undefined, "P");
  const form = toByte(args.number("L") ?? 0);
  if (form !== 2 && form !== 20) throw new Rejection(STATUS.unsupported, "Grbl has only G10 L2 and G10 L20", "L");
  if (form === 2 && args.has("R")) throw new Rejection(STATUS.unsupported, "Grbl cannot rotate a work system", "R");
  const system = number === 0 ? next.system : number - 1;
  const kept = context.stored(system);
  const origin =
    form === 20
      ? offsetFromHere(args, context, next.shift, kept)
      : AXIS_LETTERS.map((letter, axis) => context.length(args, letter) ?? kept[axis]);
  context.store(system, origin);
  if (system !== next.system) return;
  next.origin = origin;
  context.steps.push({ kind: "offset" });
}

function setShift(context: GrblContext, shift: Vector): void {
  context.next.shift = shift;
  context.steps.push({ kind: "offset" });
}

function shiftHere(args: Args, context: GrblContext): void {
  requireAxisWords(args, "G92");
  setShift(context, offsetFromHere(args, context, context.next.origin, context.next.shift));
}

function goToStored(args: Args, context: GrblContext, slot: number): void {
  let target = context.stored(slot);
  if (args.hasAny(AXIS_WORDS)) {
    const via = context.target(args);
    context.move("rapid", via);
    target = target.map((value, axis) => (args.has(AXIS_LETTERS[axis]) ? value : via[axis]));
  }
  context.move("rapid", target);
}

function useMachineCoordinates(_: Args, context: GrblContext): void {
  const { motion } = context.next;
  if (motion !== "G0" && motion !== "G1") throw new Rejection(STATUS.g53Mode, `G53 needs G0 or G1, not ${motion}`);
  context.machineCoordinates = true;
}

function nonModal(code: string, axes: boolean, summary: string, handler: GrblCode["handler"]): GrblCode {
  return { code, group: "nonModal", order: ORDER.nonModal, axes, summary, handler };
}

function storedPosition(code: string, slot: number): GrblCode[] {
  return [
    nonModal(code, true, "Rapid to a stored position", (args, context) => goToStored(args, context, slot)),
    nonModal(`${code}.1`, false, "Store the position", (_, context) => context.store(slot, context.before.position)),
  ];
}

function toolLength(code: string, summary: string, lengthOf: (args: Args, context: GrblContext) => number): GrblCode {
  const handler = (args: Args, context: GrblContext): void => {
    context.next.toolLength = lengthOf(args, context);
    args.takeAll(AXIS_WORDS);
    if (context.next.toolLength !== context.before.toolLength) context.steps.push({ kind: "offset" });
  };
  return { code, group: "toolLength", order: ORDER.toolLength, axes: true, summary, handler };
}

function givenLength(args: Args, context: GrblContext): number {
  const length = context.length(args, "Z");
  if (length === undefined || args.has("X") || args.has("Y")) throw new Rejection(STATUS.toolLengthAxis);
  return length;
}

function workSystem(system: number): GrblCode {
  const handler = (_: Args, context: GrblContext): void => {
    if (context.next.system === system) return;
    context.next.system = system;
    context.next.origin = context.stored(system);
    context.steps.push({ kind: "offset" });
  };
  return { code: `G${54 + system}`, group: "system", order: ORDER.system, summary: "Work system", handler };
}

export const OFFSET_CODES: readonly GrblCode[] = [
  nonModal("G10", true, "Set a work system's origin", setOrigin),
  ...storedPosition("G28", G28_SLOT),
  ...storedPosition("G30", G30_SLOT),
  toolLength("G43.1", "Tool length", givenLength),
  toolLength("G49", "No tool length", () => 0),
  nonModal("G53", false, "Machine coordinates for this line", useMachineCoordinates),
  ...Array.from({ length: SYSTEMS }, (_, system) => workSystem(system)),
  nonModal("G92", true, "Shift every work system", shiftHere),
  nonModal("G92.1", false, "Clear the shift", (_, context) => setShift(context, ORIGIN)),
];
