import type { Action, Frame, Offsets } from "../../interpreter/actions.js";
import { certain } from "../../interpreter/certainty.js";
import { makeFrame, rotate } from "../../interpreter/frames.js";
import { BOARD_SYSTEMS } from "../../interpreter/state.js";
import { add, subtract, type Vector, withAxis, Z } from "../../interpreter/vector.js";
import { byBoard } from "../grbl/board-tool-change.js";
import { interpret } from "../program.js";
import { ceilingOf, Detour } from "./detours.js";
import type { Prepared } from "./prepare.js";
import { type Of, type RunHooks, Runner } from "./runner.js";

/**
 * Stops the spindle, lifts, has the tool changed, and queues the way back: from above, to the same place in work
 * coordinates, whatever zero the new tool was given.
 */
export async function changeTool(
  job: Prepared,
  runner: Runner,
  action: Of<"tool-change">,
  byOperator: () => Promise<void>,
  macroHooks: RunHooks,
): Promise<void> {
  const { connection, options, safeZ } = job;
  const { toolChange = "manual" } = options;
  const { course } = runner;
  const { position } = await connection.standing();
  await runner.perform(
    new Detour(position, course.frame, connection.profile, action, safeZ).switchOff().lift().actions,
    action,
  );
  const before = await connection.ready();

  if (toolChange === "manual") await byOperator();
  else if (toolChange === "board") await byBoard(connection, action.tool, options.operator?.changeTool && byOperator);
  else if (typeof toolChange === "object") {
    const macro = interpret(toolChange.macro, { ...job.programOptions(before), tool: action.tool, fragment: true });
    await new Runner(connection, macro, options, before, macroHooks).run();
  }

  await connection.session.until(() => connection.session.report?.state === "Idle");
  const after = await connection.ready();
  const { frame, offsets } = rezeroed(course.frame, before.offsets, after.offsets);
  const place = add(course.position, subtract(frame.zero.value, course.frame.zero.value));
  // A longer tool has less room above the work.
  const back = withAxis(place, Z, Math.min(place[Z], Math.max(ceilingOf(connection.profile), course.position[Z])));
  runner.restart(after);
  runner.answer({ position: back, offsets }, action);
  const detour = new Detour(after.position, frame, connection.profile, action, safeZ);
  detour.restoreFrame();
  if (course.direction !== "off") return runner.lead(detour.rejoin(back, course, options.spinUp).actions);
  // With the spindle off, the old place may be no more than where the job began, so the tool waits above.
  runner.lead(detour.lift().switchOn(course, 0).actions);
  runner.rejoin = (next: Action): ReturnType<NonNullable<Runner["rejoin"]>> => {
    const arrives = next.kind === "rapid";
    const goal = arrives ? next.to : back;
    const way = new Detour(detour.end, course.frame, connection.profile, next, safeZ);
    return { actions: way.reach(goal, course.plungeFeed).actions, arrives };
  };
}

function zeroOf({ origins, g92, toolLength }: Offsets, system: number): Vector {
  const zero = add(origins[system - 1], g92);
  return withAxis(zero, Z, zero[Z] + toolLength);
}

/** The program's frame, moved as the board's work zero has been. The board's G92 may hold more than the program's. */
function rezeroed(frame: Frame, before: Offsets, after: Offsets): { frame: Frame; offsets: Offsets } {
  const { system, rotation } = frame;
  const moved = subtract(zeroOf(after, before.system), zeroOf(before, before.system));
  const toolLength = frame.tool.value[Z] + after.toolLength - before.toolLength;
  const origin = system <= BOARD_SYSTEMS ? certain(after.origins[system - 1]) : frame.origin;
  const partly = makeFrame({ ...frame, origin, tool: certain(withAxis(frame.tool.value, Z, toolLength)) });
  const rest = subtract(add(frame.zero.value, moved), partly.zero.value);
  const g92 = add(frame.shift.value, rotate(rest, -rotation));
  const offsets = { ...after, origins: after.origins.slice(0, BOARD_SYSTEMS), g92, toolLength, system };
  return { frame: makeFrame({ ...partly, shift: certain(g92) }), offsets };
}
