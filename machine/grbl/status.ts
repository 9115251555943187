import { AXES, MM_PER_INCH, subtract, type Vector, vectorOf, Z } from "../../interpreter/vector.js";
import type { Report } from "./replies.js";

export interface Overrides {
  /** In percent. */
  readonly feed: number;
  readonly rapid: number;
  readonly spindle: number;
}

/** What the machine is doing, in millimetres and degrees whatever the board reports in. */
export interface Status {
  /** Idle, Run, Hold, Jog, Alarm, Door, Check, Home or Sleep; grblHAL adds Tool, and FluidNC Starting. */
  readonly state: string;
  /** The number after the state, as in Hold:1 (still slowing down) or Alarm:3. */
  readonly detail: number | undefined;
  readonly position: Vector;
  readonly workPosition: Vector;
  readonly feed: number;
  readonly speed: number;
  readonly overrides: Overrides;
  /** The inputs that are active: an axis letter for a limit switch, P for the probe, D for the door. */
  readonly pins: string;
}

/** Puts reports together: the work offset and the overrides come only now and then. */
export class StatusReader {
  /** The board's axes in its own order, and whether it reports in inches. */
  letters = "XYZ";
  inches = false;
  private offset: readonly number[] | undefined = undefined;
  private overrides: Overrides = { feed: 100, rapid: 100, spindle: 100 };

  vector(values: readonly number[]): Vector {
    return vectorOf(
      (axis) => (values[this.letters.indexOf(AXES[axis])] ?? 0) * (this.inches && axis <= Z ? MM_PER_INCH : 1),
    );
  }

  /** After a reset, which clears G92. */
  forgetOffset(): void {
    this.offset = undefined;
  }

  /** Nothing, until the work offset has been seen. */
  read(report: Report): Status | undefined {
    const { state, detail, machine, work, pins } = report;
    this.offset = report.offset ?? this.offset;
    if (report.overrides) {
      const [feed, rapid, spindle] = report.overrides;
      this.overrides = { feed, rapid, spindle };
    }
    const { offset, overrides } = this;
    if (!offset) return undefined;
    const position = this.vector(machine ?? (work ?? []).map((value, index) => value + offset[index]));
    const workPosition = subtract(position, this.vector(offset));
    const feed = (report.feed ?? 0) * (this.inches ? MM_PER_INCH : 1);
    return { state, detail, position, workPosition, feed, speed: report.speed ?? 0, overrides, pins };
  }
}
