import type { Action, Frame } from "../../interpreter/actions.js";
import { systemName } from "../../interpreter/frames.js";
import { BOARD_SYSTEMS } from "../../interpreter/state.js";
import { add, subtract, type Vector, withAxis, Z } from "../../interpreter/vector.js";
import { byBoard } from "../grbl/board-tool-change.js";
import { SAME_OFFSET, workZeroOf } from "../grbl/passing-offsets.js";
import { interpret } from "../program.js";
import { ceilingOf, Detour } from "./detours.js";
import type { Prepared } from "./prepare.js";
import { Rejoin } from "./rejoin.js";
import { rezeroed } from "./rezero.js";
import { type Of, type RunHooks, Runner } from "./runner.js";

export interface Changer {
  byOperator(system: string): Promise<void>;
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
  // Posts name the work system after M6, and the zero must be set in the one that the new tool will cut in.
  const { system } = course.frame;
  const coming = survey.systemAfter(action, system);
  const selects = toolChange !== "board" && coming !== system && Math.max(coming, system) <= BOARD_SYSTEMS;
  if (selects) await connection.session.request(systemName(coming));
  const before = await connection.ready();

  const byOperator = (): Promise<void> => changer.byOperator(systemName(selects ? coming : system));
  if (toolChange === "manual") await byOperator();
  else if (toolChange === "board") await byBoard(connection, action.tool, options.operator?.changeTool && byOperator);
  else if (typeof toolChange === "object") {
    const macro = interpret(toolChange.macro, { ...job.programOptions(before), tool: action.tool, fragment: true });
    await new Runner(connection, macro, { ...options, isMacro: true }, before, changer.macroHooks).run();
  }

  await changer.untilIdle();
  const after = await connection.ready();
  const change = {
    before: before.offsets,
    after: after.offsets,
    origins: runner.origins,
    used: survey.systems,
    comingLength: survey.lengthAfter(action, system),
  };
  const { frame, offsets } = rezeroed(course.frame, change);
  const moved = subtract(frame.zero.value, course.frame.zero.value);
  const place = add(course.position, moved);
  // A longer tool has less room above the work.
  let z = Math.min(place[Z], Math.max(ceilingOf(connection.profile), course.position[Z]));
  // A height that the program never chose in work coordinates does not move with the zero.
  if (!course.zIsWork && Math.abs(moved[Z]) > SAME_OFFSET)
    z = course.parked ? Math.max(course.position[Z], after.position[Z]) : after.position[Z];
  const back = withAxis(place, Z, z);

  runner.restart(after);
  runner.answer({ position: back, offsets }, action);
  const detour = detourFrom(after.position, action, frame)
    .restoreOrigins(offsets.origins, after.offsets)
    .restoreFrame();
  // The tool may be touching the part that it was zeroed on, whose system is not yet the program's.
  if (selects)
    detour.lift(Math.min(safeZ + workZeroOf({ ...offsets, system: coming })[Z], ceilingOf(connection.profile)));
  runner.lead(detour.getReady(back, course, options.spinUp).actions);
  runner.rejoin = connection.profile.laser ? undefined : new Rejoin(detour.end, course, detourFrom);
}
