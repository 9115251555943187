import { Registry } from "../registry.js";
import { type GrblContext, type GrblEntry, ORIGIN } from "./context.js";
import { STATUS } from "./errors.js";
import { toInt32 } from "./float32.js";
import type { LineBuffer } from "./line-buffer.js";
import { AXIS_WORDS, MIST_CODE, MODE_CODES } from "./mode-codes.js";
import { MOTION_CODES } from "./motion-codes.js";
import { OFFSET_CODES } from "./offset-codes.js";
import { Rejection } from "./rejection.js";
import { Words } from "./words.js";

const MAX_LINE_NUMBER = 10_000_000;
const JOG_CODES = ["G20", "G21", "G53", "G90", "G91"];

function grblRegistry(mist: boolean): Registry<GrblContext> {
  const registry = new Registry<GrblContext>();
  for (const code of [...MODE_CODES, ...OFFSET_CODES, ...MOTION_CODES]) registry.register(code);
  return mist ? registry.register(MIST_CODE) : registry;
}

/** Runs lines of G-code: reads one, lets its handlers try it, and commits it only if nothing is wrong. */
export class BlockRunner {
  private readonly context: GrblContext;
  private readonly words: Words;
  /** F, S and T. Grbl gives each a value on every line, written or not, so their handlers always run. */
  private readonly everyLine: readonly GrblEntry[];
  private readonly motions: ReadonlyMap<string, GrblEntry>;
  private readonly queue: GrblEntry[] = [];
  private queued = 0;

  constructor(context: GrblContext) {
    const registry = grblRegistry(context.memory.mist);
    this.context = context;
    this.words = new Words(registry);
    this.everyLine = registry.entries().filter(({ code }) => code.length === 1);
    this.motions = new Map(registry.entries().flatMap((each) => (each.group === "motion" ? [[each.code, each]] : [])));
  }

  /** Runs the line from an index on. Throws a Rejection, having changed no mode. */
  run(line: LineBuffer, from: number): void {
    this.attempt(line, from, false);
    this.context.commit();
  }

  /** Runs a line that begins with `$J=`. It moves the position and changes no mode. */
  jog(line: LineBuffer): void {
    const { context, words } = this;
    this.attempt(line, 3, true);
    for (let index = 0; index < words.count; index++) {
      if (!JOG_CODES.includes(words.codes[index].code)) {
        throw new Rejection(STATUS.badJog, undefined, words.codesAt[index]);
      }
    }
    // With no axis word, Grbl jogs to machine zero.
    const to = words.args.hasAny(AXIS_WORDS) ? context.next.position : ORIGIN;
    if (context.memory.forbids(to)) {
      throw new Rejection(STATUS.jogOutOfTravel, undefined, 0);
    }
    const { position: from, spindle, speed } = context.before;
    const { feed } = context.next;
    context.steps = [
      { kind: "jog", from, to, feed, inverseTime: false, spindle, speed, arc: undefined, probe: undefined },
    ];
    context.before.position = to;
  }

  private attempt(line: LineBuffer, from: number, jog: boolean): void {
    const { context, words } = this;
    const { args } = words;
    words.read(line, from);
    if (toInt32(args.number("N") ?? 0) > MAX_LINE_NUMBER) {
      throw new Rejection(STATUS.badLineNumber, undefined, words.indexOf("N"));
    }
    context.begin(jog);
    this.queueHandlers();
    let index = 0;
    try {
      for (; index < this.queued; index++) this.queue[index].handler(args, context);
    } catch (error) {
      if (error instanceof Rejection && error.at < 0) {
        const code = words.codes.indexOf(this.queue[index]);
        error.at = words.indexOf(error.word) ?? (code >= 0 && code < words.count ? words.codesAt[code] : from);
      }
      throw error;
    }
    if (!args.allUsed()) {
      const [letter] = args.unused();
      throw new Rejection(STATUS.unusedWord, `no code on this line uses ${letter}`, words.indexOf(letter));
    }
  }

  private queueHandlers(): void {
    const { context, words } = this;
    const { next } = context;
    this.queued = 0;
    for (const entry of this.everyLine) this.enqueue(entry);
    for (let index = 0; index < words.count; index++) this.enqueue(words.codes[index]);
    // The checks of F, S and G53 depend on the line's motion mode, so it is set before any handler runs.
    next.motion = words.motion?.code ?? (context.jog ? "G1" : next.motion);
    const hasAxes = words.args.hasAny(AXIS_WORDS);
    context.moves = words.axisOwner ? words.axisOwner === words.motion : hasAxes;
    if (!words.motion && hasAxes && (context.moves || next.motion === "G80")) {
      this.enqueue(this.motions.get(next.motion) as GrblEntry);
    }
  }

  private enqueue(entry: GrblEntry): void {
    const { queue } = this;
    let index = this.queued++;
    for (; index > 0 && queue[index - 1].order > entry.order; index--) queue[index] = queue[index - 1];
    queue[index] = entry;
  }
}
