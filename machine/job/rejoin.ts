import { type Action, isMove } from "../../interpreter/actions.js";
import { differing, hasAxis, type Vector, withAxis, Z } from "../../interpreter/vector.js";
import type { Course } from "./course.js";
import { type Detour, STEP_SLACK } from "./detours.js";

/**
 * Keeps the tool above the path until the program needs it lower. Where the program last had it may be deep in the
 * work, or mean nothing with a new tool and zero, so it goes there only for a cut.
 */
export class Rejoin {
  /** The tool is back where the program has it. */
  done = false;

  constructor(
    private at: Vector,
    private readonly course: Course,
    private readonly detourFrom: (at: Vector, action: Action) => Detour,
  ) {}

  /** What must be sent before an action that the course has not yet seen, and whether that stands for it. */
  before(action: Action): { readonly detour: Detour; readonly replaces: boolean } {
    const detour = this.detourFrom(this.at, action);
    const replaces = this.lead(detour, action);
    this.at = detour.end;
    return { detour, replaces };
  }

  private lead(detour: Detour, action: Action): boolean {
    const { position, plungeFeed, newTool, direction } = this.course;
    if (!isMove(action)) {
      const dwellsInCut = action.kind === "dwell" && direction !== "off";
      const staysHere = dwellsInCut || action.kind === "pause" || action.kind === "end";
      const needsPlace = action.kind === "store" || (!newTool && staysHere);
      if (needsPlace) detour.lift().reach(position, plungeFeed);
      this.done = needsPlace || action.kind === "home";
      return false;
    }
    const { from, to } = action;
    const moves = differing(from, to);
    if (action.kind === "rapid" || moves === 0) {
      // A dive with the spindle off would meet what a cut that is made again has not yet cleared.
      this.done = hasAxis(moves, Z) && (direction !== "off" || to[Z] >= this.at[Z]);
      if (moves === 0) return true;
      // The program may be above the safe height for a reason, such as a clamp.
      const crosses = (differing(this.at, to, STEP_SLACK) & ~(1 << Z)) !== 0;
      detour.lift(crosses ? Math.max(from[Z], to[Z]) : undefined);
      if (this.done) detour.reach(to, plungeFeed);
      else detour.cross(to);
      return true;
    }
    this.done = true;
    const plunges = action.kind === "feed" && action.seconds === 0 && moves === 1 << Z;
    if (newTool && plunges) detour.lift().cross(from).sink(to[Z]);
    else detour.lift().reach(withAxis(from, Z, from[Z] + this.course.lengthGained), plungeFeed);
    return false;
  }
}
