import { type Move, viaOf } from "../../interpreter/actions.js";
import { Z } from "../../interpreter/vector.js";

const Z_MASK = 1 << Z;

/** The tool's work Z at both ends of the latest move: NaN unless the program itself put the tool there. */
export class Height {
  from = Number.NaN;
  to = Number.NaN;
  /** Whether the program has moved Z at all, other than to park it. */
  used = false;
  private placed = false;
  private parked = false;
  private basis = Number.NaN;

  follow(move: Move): void {
    const { zero } = move.frame;
    const workBasis = zero.basis[Z];
    this.from = this.placed && this.basis === workBasis ? move.from[Z] - zero.value[Z] : Number.NaN;
    if (move.axes & Z_MASK && !(this.parked && move.to[Z] === move.from[Z] && move.basis[Z] === this.basis)) {
      // Where a parked tool is over the work depends on offsets that are set anew for every job.
      this.parked = viaOf(move) !== undefined;
      this.placed = !this.parked;
      this.used ||= this.placed;
    }
    this.basis = move.basis[Z];
    this.to = this.placed && this.basis === workBasis ? move.to[Z] - zero.value[Z] : Number.NaN;
  }

  /** After homing. */
  forget(): void {
    this.placed = false;
  }
}
