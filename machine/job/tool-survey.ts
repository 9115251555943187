import { type Action, type Frame, isMove, type Move, viaOf } from "../../interpreter/actions.js";
import { hasAxis, Z } from "../../interpreter/vector.js";
import type { Of } from "./runner.js";

type ToolChange = Of<"tool-change">;

/** The length that a program gives a tool before it cuts. */
export interface ComingLength {
  readonly value: number;
  /** By G43, for which a length that is measured at the change stands in. */
  readonly byTable: boolean;
}

/** One line may change the tool for each of several parts, so the system in force tells its turns apart. */
function keyOf({ scope, line, tool }: ToolChange, system: number): string {
  return `${tool}:${system}:${line}:${scope.file}`;
}

export function isCut(move: Move): boolean {
  return (move.kind === "feed" || move.kind === "arc") && move.axes !== 0;
}

/** The offsets that each of a program's tools will work under. */
export class ToolSurvey {
  /** The work systems in which the job cuts, or sets the height of a changed tool. */
  readonly systems = new Set<number>();
  /** The frame of the first cut that will run, and whether a tool change comes before it. */
  firstCut: Frame | undefined = undefined;
  changesFirst = false;
  /** Whether the program itself has set a tool length by then. */
  setsLength = false;
  private readonly lengths = new Map<string, ComingLength>();
  /** By tool change, the system of the tool's first cut; 0 if that is not always the same. */
  private readonly firstSystems = new Map<string, number>();
  /** The latest change, until its tool has cut. */
  private change: string | undefined = undefined;
  private hasChanged = false;

  /** `system` is the one that the program starts in. */
  constructor(private system: number) {}

  /** Here and below, `system` is the one in force at the change. */
  lengthAfter(change: ToolChange, system: number): ComingLength | undefined {
    return this.lengths.get(keyOf(change, system));
  }

  systemAfter(change: ToolChange, system: number): number {
    return this.firstSystems.get(keyOf(change, system)) || system;
  }

  /** `runs` is false for what a resume passes over. */
  see(action: Action, runs: boolean): void {
    if (isMove(action)) this.move(action, runs);
    else if (action.kind === "tool-change") {
      this.change = keyOf(action, this.system);
      this.hasChanged = true;
      this.changesFirst ||= runs && !this.firstCut;
    } else if (action.kind === "frame") {
      this.system = action.frame.system;
      if (action.cause !== "tool") return;
      this.setsLength ||= !this.firstCut;
      const length = { value: action.frame.tool.value[Z], byTable: action.byTable ?? false };
      if (this.change) this.lengths.set(this.change, length);
    }
  }

  private move(move: Move, runs: boolean): void {
    const { change, firstSystems } = this;
    const { system } = move.frame;
    if (viaOf(move)) return;
    if (this.hasChanged && hasAxis(move.axes, Z)) this.systems.add(system);
    if (!isCut(move)) return;
    this.systems.add(system);
    if (runs) this.firstCut ??= move.frame;
    if (change) firstSystems.set(change, (firstSystems.get(change) ?? system) === system ? system : 0);
    this.change = undefined;
  }
}
