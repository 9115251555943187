import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { InputError } from "../machine/index.js";
import { Output } from "./output.js";

/** Whether two paths name one file, through whatever links. */
export function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [statSync(a), statSync(b)];
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}

/** Writes a file that appears whole or not at all: half a program would run as if it were all of one. */
export function writeWhole(path: string, fill: (file: Output) => void): void {
  let partial: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Lines written straight to a serial port would overrun the board.
    if (existing && !existing.isFile()) throw new Error(existing.isDirectory() ? "it is a folder" : "it is not a file");
    const target = existing ? realpathSync(path) : path;
    partial = `${target}.${process.pid}.partial`;
    const descriptor = openSync(partial, "wx", existing?.mode);
    try {
      const file = new Output(descriptor);
      fill(file);
      file.flush();
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, target);
  } catch (error) {
    if (partial) rmSync(partial, { force: true });
    throw InputError.because(`cannot write ${path}`, error);
  }
}
