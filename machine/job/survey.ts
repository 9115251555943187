import { type Action, type Frame, isMove, viaOf } from "../../interpreter/actions.js";
import { arcExtremes } from "../../interpreter/arc-geometry.js";
import { hasAxis, type Vector, X, Y, Z } from "../../interpreter/vector.js";
import type { DryRunObserver } from "../dry-run.js";
import type { Command } from "../encoder/command.js";
import { partOf } from "../planner/estimator.js";
import type { Forecast } from "../planner/forecast.js";
import { type Heights, STEP_SLACK } from "./detours.js";
import { isCut, ToolSurvey } from "./tool-survey.js";

/** Millimetres above the highest cut and the stock. */
const MARGIN = 2;
const NONE: readonly Vector[] = [];

/** What a job must know of its whole program before it starts, gathered during the check. */
export class Survey implements DryRunObserver {
  pause: Action | undefined = undefined;
  toolChange: Action | undefined = undefined;
  /** The cuts' extent in machine X and Y. */
  readonly low = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  readonly high = [Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY];
  /** The work Zs at which cuts end. */
  readonly cutLevels = { lowest: Number.POSITIVE_INFINITY, highest: Number.NEGATIVE_INFINITY };
  /** The frame of the first move that will run. */
  firstFrame: Frame | undefined = undefined;
  readonly tools: ToolSurvey;
  private clearance = Number.NEGATIVE_INFINITY;
  /** The same in machine coordinates, less the tool's length. */
  private highestTip = Number.NEGATIVE_INFINITY;
  /** Whether the tool is at a Z that the program chose in work coordinates. */
  private zIsWork = false;
  /** The highest machine Z at which the tool, parked by G53 or G28, crosses between two cuts. */
  private highestHop = Number.NEGATIVE_INFINITY;
  /** The same since the last cut, if there has been one. */
  private hop: number | undefined = undefined;
  private count = 0;
  private readonly skipped = { cutting: 0, rapids: 0, dwells: 0 };

  /** `system` is the one that the program starts in, and `first` the index of the first action that will run. */
  constructor(
    private readonly optionalStop: boolean,
    system: number,
    private readonly first = 0,
  ) {
    this.tools = new ToolSurvey(system);
  }

  /** As a work Z. Where the stock's top is not given, it is taken to be at Z0, as is usual. */
  safeZ(stockTop = 0): number {
    return Math.max(this.clearance, stockTop + MARGIN);
  }

  /** For the whole table: also above the parts that other work offsets put higher, and over what the job hops. */
  heightsIn({ tool, zero }: Frame, stockTop?: number): Heights {
    const safe = Math.max(this.safeZ(stockTop), this.highestTip + tool.value[Z] - zero.value[Z]);
    return { safe, crossing: Math.max(safe, this.highestHop - zero.value[Z]) };
  }

  /** Whether a tool at this work Z is down among the cuts. */
  isInWork(z: number, stockTop = 0): boolean {
    return z < stockTop - STEP_SLACK && z < this.cutLevels.highest + STEP_SLACK;
  }

  /** The forecasts for what is left from the first action on. */
  remaining(forecasts: readonly Forecast[]): Forecast[] {
    const left = (part: keyof Survey["skipped"], forecast: Forecast): number =>
      forecast[part] * (1 - this.skipped[part] / (forecasts[0][part] || 1));
    return forecasts.map((each) => ({
      ...each,
      cutting: left("cutting", each),
      rapids: left("rapids", each),
      dwells: left("dwells", each),
    }));
  }

  action(action: Action): void {
    const runs = this.count++ >= this.first;
    if (runs && action.kind === "pause" && (this.optionalStop || !action.optional)) this.pause ??= action;
    if (runs && action.kind === "tool-change") this.toolChange ??= action;
    this.tools.see(action, runs);
    if (!isMove(action)) return;
    const { from, to } = action;
    const cuts = action.kind === "feed" || action.kind === "arc";
    if (hasAxis(action.axes, Z)) this.zIsWork = viaOf(action) === undefined;
    const sideways = cuts && (action.kind === "arc" || from[X] !== to[X] || from[Y] !== to[Y]);
    const bulges = action.kind === "arc" ? arcExtremes(action) : NONE;
    const zero = action.frame.zero.value[Z];
    const length = action.frame.tool.value[Z];
    if (runs) this.firstFrame ??= action.frame;
    if (this.zIsWork) {
      const height = bulges.reduce((top, point) => Math.max(top, point[Z]), to[Z]) + (sideways ? MARGIN : 0);
      this.clearance = Math.max(this.clearance, height - zero);
      this.highestTip = Math.max(this.highestTip, height - length);
      if (cuts) this.cutLevels.lowest = Math.min(this.cutLevels.lowest, to[Z] - zero);
      if (sideways || (cuts && to[Z] < from[Z]))
        this.cutLevels.highest = Math.max(this.cutLevels.highest, to[Z] - zero);
    }
    if (!this.zIsWork && this.hop !== undefined && (from[X] !== to[X] || from[Y] !== to[Y]))
      this.hop = Math.max(this.hop, to[Z]);
    if (!isCut(action)) return;
    this.highestHop = Math.max(this.highestHop, this.hop ?? Number.NEGATIVE_INFINITY);
    this.hop = Number.NEGATIVE_INFINITY;
    this.include(from);
    this.include(to);
    for (const point of bulges) this.include(point);
  }

  readonly command = (command: Command, start: number, end: number): void => {
    if (command.action < this.first) this.skipped[partOf(command)] += end - start;
  };

  private include(point: Vector): void {
    for (let axis = X; axis <= Y; axis++) {
      if (point[axis] < this.low[axis]) this.low[axis] = point[axis];
      if (point[axis] > this.high[axis]) this.high[axis] = point[axis];
    }
  }
}
