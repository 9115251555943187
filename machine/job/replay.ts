import { type Action, type Answer, isMove, type Location } from "../../interpreter/actions.js";
import { Doubt, doubtBetween } from "../../interpreter/certainty.js";
import type { Interpreter } from "../../interpreter/interpreter.js";
import { ALL_AXES, differing, type Vector, ZERO } from "../../interpreter/vector.js";
import { Course } from "./course.js";

/** Where to take a program up: at one of its actions, or where it first comes to a line. */
export type Goal = { readonly action: number } | { readonly line: number };

/** These only change what `Replay` keeps anyway, so they need no machine. */
const PASSIVE: ReadonlySet<Action["kind"]> = new Set(["spindle", "coolant", "frame", "message"]);

/** Runs a program with no machine as far as a goal, and keeps what the machine would have been left with. */
export class Replay {
  readonly course: Course;
  /** The action to go on with, and its index. There is none if the program ended first. */
  next: Action | undefined = undefined;
  index = 0;
  readonly origins: Vector[];
  readonly settings = new Map<number, Action & { readonly kind: "setting" }>();
  /** The first thing on the way that only the machine could have known, if the state still rests on it. */
  guess: (Location & { readonly probe: boolean }) | undefined = undefined;
  private basis: Vector;
  private moved = 0;
  private lastGuess: Replay["guess"] = undefined;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly answers: ReadonlyMap<number, Answer>,
  ) {
    const { basis, systems } = interpreter.state;
    this.course = new Course(interpreter.state);
    this.basis = basis;
    this.origins = systems.map((system) => system.origin.value);
  }

  runTo(goal: Goal): this {
    const { interpreter } = this;
    let target = "action" in goal ? goal.action : Number.POSITIVE_INFINITY;
    if ("line" in goal) {
      let file: string | undefined;
      interpreter.onLine = ({ line, scope }: Location): void => {
        file ??= scope.file;
        if (line !== goal.line || scope.file !== file) return;
        // Cutter compensation is still holding back actions of earlier lines.
        const { compensation } = interpreter.state;
        target = this.index + (compensation?.open ? 1 + (compensation.held?.count ?? 0) : 0);
        interpreter.onLine = undefined;
      };
    }
    this.next = interpreter.next();
    while (this.next && (this.index < target || PASSIVE.has(this.next.kind))) this.step();
    const unsure =
      doubtBetween(this.basis, ZERO, this.moved) || doubtBetween(this.course.frame.zero.basis, ZERO, ALL_AXES);
    if (unsure !== Doubt.none) this.guess ??= this.lastGuess;
    return this;
  }

  /** Takes in the next action as if it had run. */
  step(): void {
    const action = this.next as Action;
    const answer = this.answers.get(this.index);
    const asks = action.kind === "probe" || action.kind === "home" || action.kind === "tool-change";
    this.course.see(action);
    if (isMove(action)) {
      this.moved |= differing(action.from, action.to);
      this.settleOn(action.kind === "probe" ? action.stopBasis : action.basis, action);
    } else if (action.kind === "home") {
      this.settleOn(action.position.basis, action);
    } else if (action.kind === "frame") {
      if (differing(action.frame.zero.basis, ZERO) !== 0) this.lastGuess ??= guessAt(action);
    } else if (action.kind === "origin") {
      this.origins[action.system - 1] = action.origin.value;
      if (differing(action.origin.basis, ZERO) !== 0) this.guess ??= this.lastGuess ?? guessAt(action);
    } else if (action.kind === "setting") this.settings.set(action.setting, action);
    if (asks && answer) {
      this.interpreter.answer(answer);
      this.course.answered(answer);
      this.basis = ZERO;
      this.lastGuess = undefined;
      this.origins.splice(0, answer.offsets?.origins.length ?? 0, ...(answer.offsets?.origins ?? []));
    }
    this.index++;
    this.next = this.interpreter.next();
  }

  private settleOn(basis: Vector, action: Action): void {
    this.basis = basis;
    if (basis === ZERO || doubtBetween(basis, ZERO, this.moved) === Doubt.none) this.lastGuess = undefined;
    else if (!this.lastGuess || action.kind === "probe") this.lastGuess = guessAt(action);
  }
}

function guessAt({ line, scope, kind }: Action): Replay["guess"] {
  return { line, scope, probe: kind === "probe" };
}
