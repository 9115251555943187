import { type Action, type Source, textSource } from "../../interpreter/index.js";
import { type Command, type DryRunObserver, type Profile, type Summary, travelRange } from "../../machine/index.js";
import { Destination } from "./destination.js";
import { htmlOf } from "./html.js";
import { type Envelope, type Job, Kind, type Point } from "./job.js";
import { placeProblems } from "./problems.js";
import { Recorder, type Recording } from "./recorder.js";
import { boundsOf } from "./shape.js";
import { svgOf } from "./svg.js";
import { textOf } from "./texts.js";

/** Dry-run its `source` with it as the observer, then call `write`. */
export class Preview implements DryRunObserver {
  readonly source: Source;
  private readonly recorder: Recorder;
  private readonly destination: Destination;
  /** The program and the subroutine files that it has asked for, by name. */
  private readonly sources = new Map<string, Source>();

  constructor(
    path: string,
    source: Source,
    private readonly profile: Profile | undefined,
    /** Is shown the actions too. */
    private readonly other?: Pick<DryRunObserver, "action">,
  ) {
    this.destination = new Destination(path);
    this.destination.check([source.name]);
    this.source = this.watch(source);
    this.recorder = new Recorder(source.name);
  }

  action(action: Action): void {
    this.recorder.action(action);
    this.other?.action?.(action);
  }

  command(command: Command, start: number, end: number, speed: number): void {
    this.recorder.command(command, start, end, speed);
  }

  write({ machine, diagnostics, errors, warnings }: Summary): void {
    const { profile, destination } = this;
    const recording = this.recorder.finish(machine.laser);
    const { origin: _, ...path } = recording;
    const job: Job = {
      ...path,
      machine: machine.assumed ? `${machine.name}, assumed` : machine.name,
      envelope: profile && envelopeOf(profile, recording),
      problems: placeProblems(diagnostics, path.steps, path.files),
      errors,
      warnings,
    };
    destination.check([...this.sources.keys()]);
    const texts = (): Uint8Array[] => job.files.map((name) => textOf(this.sources.get(name) ?? textSource("")));
    destination.write(destination.format === "svg" ? svgOf(job) : htmlOf({ ...job, texts: texts() }));
  }

  private watch(source: Source): Source {
    this.sources.set(source.name, source);
    return {
      name: source.name,
      read: (into: Uint8Array, position: number): number => source.read(into, position),
      find: (fileName: string): Source | undefined => {
        const found = source.find?.(fileName);
        return found && this.watch(found);
      },
    };
  }
}

/** Only homing and known offsets say where the travel lies. Without them it is centred on the job, for its size. */
function envelopeOf(profile: Profile, { steps, origin }: Recording): Envelope | undefined {
  const located = profile.homing.enabled && profile.offsets !== undefined;
  const job = boundsOf(steps, steps, Kind.cut) ?? boundsOf(steps, steps, Kind.rapid);
  const [min, max]: Point[] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (const [axis, letter] of [..."XYZ"].entries()) {
    const range = travelRange(profile, letter);
    const middle = job ? (job.min[axis] + job.max[axis]) / 2 : 0;
    if (!range && letter !== "Z") return undefined;
    const shift = located && range ? -origin[axis] : middle - (range ? (range.min + range.max) / 2 : 0);
    min[axis] = (range?.min ?? 0) + shift;
    max[axis] = (range?.max ?? 0) + shift;
  }
  return { min, max, located };
}
