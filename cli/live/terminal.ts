import { emitKeypressEvents, type Key } from "node:readline";
import type { Vector } from "../../interpreter/index.js";
import type { Profile } from "../../machine/index.js";
import { stderr } from "../output.js";
import { LiveOutput } from "./live-output.js";

/** Gets a printable key as itself, and others by name: "up", "return", "escape". */
export type KeyHandler = (key: string) => void;

const CLEAR_LINE = "\r\x1b[K";

/** The operator's screen and keyboard, while a board is connected. */
export class Terminal {
  /** Whether there is someone to ask. */
  readonly interactive = process.stdin.isTTY === true && stderr.isTerminal;
  readonly results: LiveOutput;
  private readonly screen: LiveOutput;
  private readonly handlers: KeyHandler[] = [];
  private statusLine = "";

  /** `stop` is called for Ctrl-C, which raw mode takes from the signal, and when either end goes away. */
  constructor(private readonly stop: () => void) {
    this.results = new LiveOutput(1, stop);
    this.screen = new LiveOutput(2, stop);
  }

  say(line: string): void {
    this.screen.write(`${this.statusLine === "" ? "" : CLEAR_LINE}${line}\n${this.statusLine}`);
  }

  /** One line at the bottom, written over in place. Only a terminal shows it. */
  status(line: string): void {
    if (!stderr.isTerminal || process.env.TERM === "dumb") return;
    const fitted = line.slice(0, (process.stderr.columns || 80) - 1);
    if (fitted !== this.statusLine) this.screen.write(CLEAR_LINE + fitted, line !== "");
    this.statusLine = fitted;
  }

  /** Gives the keys to `handler`, until the function that this returns is called. */
  takeKeys(handler: KeyHandler): () => void {
    if (!this.interactive) return (): void => {};
    if (this.handlers.push(handler) === 1) {
      emitKeypressEvents(process.stdin);
      process.stdin.setRawMode(true).on("keypress", this.pressed).on("error", this.stop).on("end", this.stop).resume();
    }
    return (): void => {
      const index = this.handlers.indexOf(handler);
      if (index >= 0) this.handlers.splice(index, 1);
      if (index >= 0 && this.handlers.length === 0) this.releaseKeys();
    };
  }

  /** Waits for one of `keys`. Gives nothing if `signal` aborts first. */
  ask(question: string, keys: readonly string[], signal: AbortSignal): Promise<string | undefined> {
    this.say(question);
    return new Promise((resolve) => {
      const finish = (key?: string): void => {
        release();
        signal.removeEventListener("abort", abandon);
        resolve(key);
      };
      const abandon = (): void => finish();
      const release = this.takeKeys((key) =>
        keys.includes(key.toLowerCase()) ? finish(key.toLowerCase()) : undefined,
      );
      signal.addEventListener("abort", abandon);
      if (signal.aborted) abandon();
    });
  }

  /** Leaves the terminal as it was found. */
  async settle(): Promise<void> {
    if (this.handlers.splice(0).length > 0) this.releaseKeys();
    this.status("");
    await Promise.all([this.results.flush(), this.screen.flush()]);
  }

  private releaseKeys(): void {
    process.stdin.off("keypress", this.pressed).off("end", this.stop).setRawMode(false).off("error", this.stop).pause();
  }

  private readonly pressed = (text: string | undefined, key: Key): void => {
    if (key.ctrl && (key.name === "c" || key.name === "d")) this.stop();
    else
      this.handlers.at(-1)?.(
        text !== undefined && /^[ -~]$/.test(text) ? text : key.name === "enter" ? "return" : (key.name ?? ""),
      );
  };
}

function lettersOf(profile: Profile): [letter: string, axis: number][] {
  return [..."XYZABC"].flatMap((letter, axis) =>
    profile.axes.some((each) => each.letter === letter) ? [[letter, axis]] : [],
  );
}

/** Such as "X1.000 Y-2.500 Z0.000". */
export function spellPosition(position: Vector, profile: Profile): string {
  return lettersOf(profile)
    .map(([letter, axis]) => letter + (Number(position[axis].toFixed(3)) + 0).toFixed(3))
    .join(" ");
}

export function positionToJson(position: Vector, profile: Profile): Record<string, number> {
  return Object.fromEntries(
    lettersOf(profile).map(([letter, axis]) => [letter.toLowerCase(), Number(position[axis].toFixed(4)) + 0]),
  );
}
