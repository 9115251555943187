import { type Action, type Frame, isMove } from "../../interpreter/actions.js";
import { arcExtremes } from "../../interpreter/arc-geometry.js";
import { hasAxis, type Vector, X, Y, Z } from "../../interpreter/vector.js";
import type { DryRunObserver } from "../dry-run.js";
import type { Command } from "../encoder/command.js";
import { partOf } from "../planner/estimator.js";
import type { Forecast } from "../planner/forecast.js";

/** Millimetres above the highest cut and the stock. */
const MARGIN = 2;
/** The board gives its position to the nearest step. */
const SAME_LEVEL = 0.05;
const NONE: readonly Vector[] = [];

type ToolChange = Action & { readonly kind: "tool-change" };

/** One line may change the tool for each of several parts, so the system in force tells its turns apart. */
function keyOf({ scope, line, tool }: ToolChange, system: number): string {
  return `${tool}:${system}:${line}:${scope.file}`;
}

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
  /** The frame in which the tool that is in the spindle makes its next cut, or else is changed. */
  workingFrame: Frame | undefined = undefined;
  /** The work systems in which the job cuts or sets a height. */
  readonly systems = new Set<number>();
  private clearance = Number.NEGATIVE_INFINITY;
  /** The same in machine coordinates, less the tool's length. */
  private highestTip = Number.NEGATIVE_INFINITY;
  /** Whether the tool is at a Z that the program chose in work coordinates. */
  private zIsWork = false;
  /** By tool change, the length that the program gives the tool before it cuts. */
  private readonly lengths = new Map<string, number>();
  /** By tool change, the system of the tool's first cut; 0 if that is not always the same. */
  private readonly firstSystems = new Map<string, number>();
  /** The highest machine Z at which a tool, parked by G53 or G28, crosses between two of its cuts. */
  private highestHop = Number.NEGATIVE_INFINITY;
  /** The same since the tool's last cut. It is undefined until the tool has cut. */
  private hop: number | undefined = undefined;
  private lastChange: string | undefined = undefined;
  private count = 0;
  private readonly skipped = { cutting: 0, rapids: 0, dwells: 0 };

  /** `frame` is the one that the program starts in, and `first` the index of the first action that will run. */
  constructor(
    private readonly optionalStop: boolean,
    private frame: Frame,
    private readonly first = 0,
  ) {}

  /** As a work Z. Where the stock's top is not given, it is taken to be at Z0, as is usual. */
  safeZ(stockTop = 0): number {
    return Math.max(this.clearance, stockTop + MARGIN);
  }

  /** For crossing the whole table: also above the parts that other work offsets put higher, and what the job hops. */
  crossingZ({ tool, zero }: Frame, stockTop?: number): number {
    return Math.max(
      this.safeZ(stockTop),
      this.highestTip + tool.value[Z] - zero.value[Z],
      this.highestHop - zero.value[Z],
    );
  }

  /** Whether a tool at this work Z is down among the cuts. */
  isInWork(z: number, stockTop = 0): boolean {
    return z < stockTop - SAME_LEVEL && z < this.cutLevels.highest + SAME_LEVEL;
  }

  /** `system` is the one in force at the change. */
  lengthAfter(change: ToolChange, system: number): number | undefined {
    return this.lengths.get(keyOf(change, system));
  }

  systemAfter(change: ToolChange, system: number): number {
    return this.firstSystems.get(keyOf(change, system)) || system;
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
    if (runs && action.kind === "tool-change") this.workingFrame ??= this.frame;
    if (action.kind === "tool-change") [this.lastChange, this.hop] = [keyOf(action, this.frame.system), undefined];
    if (action.kind === "frame") this.frame = action.frame;
    if (action.kind === "frame" && action.cause === "tool" && this.lastChange)
      this.lengths.set(this.lastChange, action.frame.tool.value[Z]);
    if (!isMove(action)) return;
    const { from, to } = action;
    const cuts = action.kind === "feed" || action.kind === "arc";
    if (hasAxis(action.axes, Z)) this.zIsWork = !("via" in action && action.via);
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
    if (this.zIsWork && hasAxis(action.axes, Z)) this.systems.add(action.frame.system);
    if (!this.zIsWork && this.hop !== undefined && !cuts && (from[X] !== to[X] || from[Y] !== to[Y]))
      this.hop = Math.max(this.hop, to[Z]);
    if (!cuts || action.axes === 0) return;
    if (runs) this.workingFrame ??= action.frame;
    this.cut(action.frame.system);
    this.include(from);
    this.include(to);
    for (const point of bulges) this.include(point);
  }

  readonly command = (command: Command, start: number, end: number): void => {
    if (command.action < this.first) this.skipped[partOf(command)] += end - start;
  };

  private cut(system: number): void {
    const { lastChange, firstSystems } = this;
    if (lastChange) firstSystems.set(lastChange, (firstSystems.get(lastChange) ?? system) === system ? system : 0);
    this.lastChange = undefined;
    this.systems.add(system);
    this.highestHop = Math.max(this.highestHop, this.hop ?? Number.NEGATIVE_INFINITY);
    this.hop = Number.NEGATIVE_INFINITY;
  }

  private include(point: Vector): void {
    for (let axis = X; axis <= Y; axis++) {
      if (point[axis] < this.low[axis]) this.low[axis] = point[axis];
      if (point[axis] > this.high[axis]) this.high[axis] = point[axis];
    }
  }
}
