import type { Action, Frame } from "../../interpreter/actions.js";
import { add, subtract, type Vector, withAxis, Z } from "../../interpreter/vector.js";
import { byBoard } from "../grbl/board-tool-change.js";
import { interpret } from "../program.js";
import { ceilingOf, Detour } from "./detours.js";
import type { Prepared } from "./prepare.js";
import { Rejoin } from "./rejoin.js";
import { rezeroed, SAME_OFFSET } from "./rezero.js";
import { type Of, type RunHooks, Runner } from "./runner.js";

export interface Changer {
  byOperator(): Promise<void>;
  /** Waits out a hold or an open door. */
  untilIdle(): Promise<void>;
  readonly macroHooks: RunHooks;
}

/**
 * Stops the spindle, lifts, has the tool changed, and queues the way back: from above, to the same place in work
 * coordinates, whatever zero the new tool was given.
 */
export async function changeTool(
  job: Prepared,
  runner: Runner,
  action: Of<"tool-change">,
  changer: Changer,
): Promise<void> {
  const { connection, options, safeZ, survey } = job;
  const { toolChange = "manual" } = options;
  const { course } = runner;
  const detourFrom = (at: Vector, where: Action, frame: Frame = course.frame): Detour =>
    new Detour(at, frame, connection.profile, where, safeZ);
  await changer.untilIdle();
  await runner.perform(
    detourFrom((await connection.standing()).position, action)
      .switchOff()
      .lift().actions,
    action,
  );
  await changer.untilIdle();
  const before = await connection.ready();

  if (toolChange === "manual") await changer.byOperator();
  else if (toolChange === "board")
    await byBoard(connection, action.tool, options.operator?.changeTool && changer.byOperator);
  else if (typeof toolChange === "object") {
    const macro = interpret(toolChange.macro, { ...job.programOptions(before), tool: action.tool, fragment: true });
    await new Runner(connection, macro, options, before, changer.macroHooks).run();
  }

  await changer.untilIdle();
  const after = await connection.ready();
  const change = {
    before: before.offsets,
    after: after.offsets,
    origins: runner.origins,
    comingLength: survey.lengthAfter(action),
  };
  const { frame, offsets } = rezeroed(course.frame, change);
  const moved = subtract(frame.zero.value, course.frame.zero.value);
  const place = add(course.position, moved);
  // A longer tool has less room above the work.
  let z = Math.min(place[Z], Math.max(ceilingOf(connection.profile), course.position[Z]));
  // A height that the program never chose in work coordinates does not move with the zero.
  if (!course.zIsWork && Math.abs(moved[Z]) > SAME_OFFSET) z = after.position[Z];
  const back = withAxis(place, Z, z);

  runner.restart(after);
  runner.answer({ position: back, offsets }, action);
  const detour = detourFrom(after.position, action, frame)
    .restoreOrigins(offsets.origins, after.offsets)
    .restoreFrame();
  runner.lead(detour.getReady(back, course, options.spinUp).actions);
  runner.rejoin = connection.profile.laser ? undefined : new Rejoin(detour.end, course, detourFrom);
}
