import {
  type Action,
  type Answer,
  type Frame,
  isMove,
  type SpindleDirection,
  viaOf,
} from "../../interpreter/actions.js";
import type { State } from "../../interpreter/state.js";
import { hasAxis, type Vector, X, Y, Z } from "../../interpreter/vector.js";

const CAUTIOUS_FEED = 100;

/** How the actions so far have left things. The interpreter's own state is a line or more ahead of them. */
export class Course {
  position: Vector;
  frame: Frame;
  tool: number;
  direction: SpindleDirection = "off";
  speed = 0;
  mist = false;
  flood = false;
  /** Whether the program chose the tool's height in work coordinates: not at its start, nor after G28 or G53. */
  zIsWork = false;
  /** Whether it chose it in machine coordinates. */
  parked = false;
  /** The system of the last move to an X or a Y in work coordinates. */
  placedIn: number | undefined = undefined;
  /** The tool length at the last tool change, until the program has placed the new tool. */
  private lengthAtChange: number | undefined = undefined;
  private feed = 0;
  private plunge = 0;

  constructor(start: State) {
    this.position = start.position;
    this.frame = start.frame;
    this.tool = start.tool;
  }

  /** The program's last straight plunge, or its last feed if that is slower. */
  get plungeFeed(): number {
    return Math.min(this.plunge || this.feed, this.feed) || CAUTIOUS_FEED;
  }

  /** The tool has been changed since the program last set its height or cut with it. */
  get newTool(): boolean {
    return this.lengthAtChange !== undefined;
  }

  /** How much deeper the new tool would reach from the old one's place. */
  get lengthGained(): number {
    return Math.max(0, this.frame.tool.value[Z] - (this.lengthAtChange ?? Number.POSITIVE_INFINITY));
  }

  answered({ position, offsets }: Answer): void {
    this.position = position;
    if (offsets) this.lengthAtChange = offsets.toolLength;
  }

  see(action: Action): void {
    if (isMove(action)) {
      const { from, to, feed } = action;
      this.position = to;
      const inMachine = viaOf(action) !== undefined;
      if (hasAxis(action.axes, Z)) {
        this.parked = inMachine;
        this.zIsWork = !inMachine;
      }
      if (!inMachine && (hasAxis(action.axes, X) || hasAxis(action.axes, Y))) this.placedIn = action.frame.system;
      if (hasAxis(action.axes, Z) || (feed !== 0 && action.axes !== 0)) this.lengthAtChange = undefined;
      if (feed === 0) return;
      this.feed = feed;
      if (to[Z] < from[Z] && to[X] === from[X] && to[Y] === from[Y]) this.plunge = feed;
    } else if (action.kind === "spindle") {
      this.direction = action.direction;
      this.speed = action.speed;
    } else if (action.kind === "coolant") [this.mist, this.flood] = [action.mist, action.flood];
    else if (action.kind === "frame") this.frame = action.frame;
    else if (action.kind === "end") [this.direction, this.mist, this.flood] = ["off", false, false];
    else if (action.kind === "home") [this.position, this.zIsWork] = [action.position.value, false];
    else if (action.kind === "tool-change") [this.tool, this.lengthAtChange] = [action.tool, this.frame.tool.value[Z]];
  }
}
