import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { basename, join, resolve } from "node:path";

/** Where Kerfline keeps what it remembers between runs. */
export function stateFile(...parts: string[]): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const base = XDG_STATE_HOME || (process.platform === "win32" && LOCALAPPDATA) || join(homedir(), ".local", "state");
  return join(base, "kerfline", ...parts);
}

/** One for each program, by its path. A program's own folder may be read-only, shared or under version control. */
export function defaultJournal(program: string): string {
  const key = createHash("sha256").update(resolve(program)).digest("hex").slice(0, 12);
  return stateFile(
    "journals",
    `${basename(program)
      .replace(/[^\w.-]/g, "_")
      .slice(0, 60)}-${key}.jsonl`,
  );
}
