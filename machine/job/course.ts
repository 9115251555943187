import { type Action, type Frame, isMove, type SpindleDirection } from "../../interpreter/actions.js";
import type { State } from "../../interpreter/state.js";
import { type Vector, X, Y, Z } from "../../interpreter/vector.js";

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

  see(action: Action): void {
    if (isMove(action)) {
      const { from, to, feed } = action;
      this.position = to;
      if (feed === 0) return;
      this.feed = feed;
      if (to[Z] < from[Z] && to[X] === from[X] && to[Y] === from[Y]) this.plunge = feed;
    } else if (action.kind === "spindle") {
      this.direction = action.direction;
      this.speed = action.speed;
    } else if (action.kind === "coolant") [this.mist, this.flood] = [action.mist, action.flood];
    else if (action.kind === "frame") this.frame = action.frame;
    else if (action.kind === "end") [this.direction, this.mist, this.flood] = ["off", false, false];
    else if (action.kind === "home") this.position = action.position.value;
    else if (action.kind === "tool-change") this.tool = action.tool;
  }
}
