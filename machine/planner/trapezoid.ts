/** Speed along a stretch of path: a ramp to `cruise`, a plateau, and a ramp down to `exit`. Millimetres and seconds. */
export class Trapezoid {
  entry = 0;
  cruise = 0;
  exit = 0;
  acceleration = 1;
  /** 0 is a hold. */
  top = 0;
  exitSquared = 0;
  /** Shorter than the stretch only where a hold stops inside it. */
  length = 0;
  seconds = 0;
  private rampSeconds = 0;
  private brakeSeconds = 0;

  /**
   * Finds the fastest way over `length`, from `entry`, that keeps to `top` and leaves at no more than √`exitSquared`.
   * An entry too fast for either, as after an override, brakes from the start. These are set beforehand, with
   * `acceleration`, because V8 would allocate each of them as an argument.
   */
  shape(): void {
    const { length, acceleration, entry, top, exitSquared } = this;
    const entrySquared = entry * entry;
    const gain = 2 * acceleration * length;
    const endSquared = Math.max(entrySquared - gain, Math.min(exitSquared, top * top, entrySquared + gain));
    const exit = Math.sqrt(endSquared);
    const cruise = Math.max(exit, Math.min(top, Math.sqrt((entrySquared + endSquared + gain) / 2)));
    this.rampSeconds = Math.abs(cruise - entry) / acceleration;
    this.brakeSeconds = (cruise - exit) / acceleration;
    const ramps = (this.rampSeconds * (entry + cruise) + this.brakeSeconds * (cruise + exit)) / 2;
    this.cruise = cruise;
    this.exit = exit;
    this.length = cruise > 0 ? length : ramps;
    this.seconds = this.rampSeconds + this.brakeSeconds + (cruise > 0 ? Math.max(0, length - ramps) / cruise : 0);
  }

  speedAt(seconds: number): number {
    if (seconds < this.rampSeconds) return this.entry + ((this.cruise - this.entry) * seconds) / this.rampSeconds;
    return Math.min(this.cruise, this.exit + this.acceleration * Math.max(0, this.seconds - seconds));
  }

  distanceAt(seconds: number): number {
    const speed = this.speedAt(seconds);
    if (seconds < this.rampSeconds) return ((this.entry + speed) * seconds) / 2;
    const left = Math.max(0, this.seconds - seconds);
    if (left < this.brakeSeconds) return this.length - ((speed + this.exit) * left) / 2;
    return ((this.entry + this.cruise) * this.rampSeconds) / 2 + this.cruise * (seconds - this.rampSeconds);
  }
}
