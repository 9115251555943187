import type { Context } from "../context.js";
import { type CodeDefinition, type Handler, ORDER } from "../registry.js";
import type { State } from "../state.js";
import { differing, ZERO } from "../vector.js";
import { changeFrame, selectSystem } from "./frame-changes.js";
import { wrongMode } from "./guards.js";
import { setCoolant, setSpindle } from "./spindle.js";

const SAVED = "saved modes";
const RESTORES_ON_RETURN = "restores modes on return";

function save(context: Context): void {
  context.locals.set(SAVED, { ...context.state });
}

/** Everything modal but the motion mode, as in LinuxCNC. */
function restore(context: Context, saved: State): void {
  const { state } = context;
  const { unit, plane, relative, absoluteCenters, inverseTime, retractToStart, feed, compensation, frame } = saved;
  if (compensation?.side !== state.compensation?.side) context.compensate(undefined);
  if (frame.system !== state.frame.system) selectSystem(context, frame.system);
  // Only on or off is restored: a length that was changed meanwhile belongs to another tool.
  const hasLength = (each: State): boolean => differing(each.frame.tool.value, ZERO) !== 0;
  if (hasLength(saved) !== hasLength(state)) changeFrame(context, { tool: frame.tool }, "tool");
  Object.assign(state, { unit, plane, relative, absoluteCenters, inverseTime, retractToStart, feed });
  if (compensation && !state.compensation) context.compensate(compensation.side * compensation.radius);
  setSpindle(context, saved.spindle, saved.speed);
  setCoolant(context, saved.mist, saved.flood);
}

function restoreOnReturn(context: Context): void {
  const saved = context.locals.get(SAVED) as State | undefined;
  context.locals.delete(RESTORES_ON_RETURN);
  if (saved) restore(context, saved);
}

function entry(code: string, summary: string, handler: Handler): CodeDefinition {
  return { code, group: "saved modes", order: ORDER.modalState, summary, handler };
}

export const SAVED_MODE_CODES: readonly CodeDefinition[] = [
  entry("M70", "Save the modes", (_args, context) => save(context)),
  entry("M71", "Forget the saved modes", (_args, context) => void context.locals.delete(SAVED)),
  entry("M72", "Restore the saved modes", (_args, context) => {
    const saved = context.locals.get(SAVED) as State | undefined;
    restore(context, saved ?? wrongMode(context, "no modes were saved with M70 at this call level"));
  }),
  entry("M73", "Save the modes, and restore them when the subroutine returns", (_args, context) => {
    save(context);
    if (!context.locals.has(RESTORES_ON_RETURN)) context.onReturn(restoreOnReturn);
    context.locals.set(RESTORES_ON_RETURN, true);
  }),
];
