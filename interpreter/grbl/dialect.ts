import type { Offsets } from "../actions.js";
import type { Vector } from "../vector.js";
import { BlockRunner } from "./block.js";
import { GrblContext, Modes } from "./context.js";
import { STATUS } from "./errors.js";
import { f32 } from "./float32.js";
import { LINE_CHARACTERS, type LineBuffer } from "./line-buffer.js";
import { boardPoint, type GrblOptions, Memory, SYSTEMS } from "./memory.js";
import { Rejection } from "./rejection.js";
import type { MachineState, Step } from "./steps.js";
import { runSystemCommand } from "./system-commands.js";

const DOLLAR = 36;

/** Stock Grbl 1.1 as a language: which lines it takes, what it remembers, and what it then has the machine do. */
export class GrblDialect {
  readonly memory: Memory;
  private readonly context: GrblContext;
  private readonly blocks: BlockRunner;

  constructor(options: GrblOptions = {}) {
    this.memory = new Memory(options);
    this.context = new GrblContext(this.memory);
    this.blocks = new BlockRunner(this.context);
    this.reset(boardPoint(undefined));
    if (options.offsets) this.adopt(options.offsets);
  }

  /** Not to be kept: the next line may replace it. */
  get modes(): Modes {
    return this.context.before;
  }

  reset(position: Vector): void {
    this.context.before = new Modes();
    this.modes.origin = this.memory.points[0];
    this.modes.position = boardPoint(position);
  }

  /** Takes on those offsets that a reset clears. */
  adopt({ system, g92, toolLength }: Offsets): void {
    const { modes } = this;
    modes.system = system <= SYSTEMS ? system - 1 : 0;
    modes.origin = this.memory.points[modes.system];
    modes.shift = boardPoint(g92);
    modes.toolLength = f32(toolLength);
  }

  /** What a board in that state does with a line: the steps that end in `ok`, or why it answers `error:N`. */
  execute(line: LineBuffer, state: MachineState): readonly Step[] | Rejection {
    const { context } = this;
    if (line.overflowed) {
      const message = `Grbl holds ${LINE_CHARACTERS} characters of a line, not counting spaces and comments`;
      return new Rejection(STATUS.lineTooLong, message, LINE_CHARACTERS);
    }
    context.steps = [];
    context.checking = state === "Check";
    if (line.length === 0) return context.steps;
    try {
      if (line.at(0) === DOLLAR) runSystemCommand(line, state, context, this.blocks);
      else if (state === "Alarm" || state === "Jog") return new Rejection(STATUS.locked, undefined, 0);
      else this.blocks.run(line, 0);
      return context.steps;
    } catch (error) {
      if (error instanceof Rejection) return error;
      throw error;
    }
  }
}
