import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";

export const MAIN = resolve("dist/cli/main.js");

const environment = (cwd) => ({ ...process.env, XDG_STATE_HOME: cwd });

/** Runs the built command in a folder, which also gets its journals. */
export function kerfline(cwd, args, input = "") {
  return spawnSync(process.execPath, [MAIN, ...args], { cwd, input, encoding: "utf8", env: environment(cwd) });
}

/** Starts the built command. `ended` gives its exit code and all that it printed. */
export function start(cwd, args) {
  const child = spawn(process.execPath, [MAIN, ...args], {
    cwd,
    env: environment(cwd),
    stdio: ["ignore", "pipe", "pipe"],
  });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].on("data", (bytes) => {
      printed[name] += bytes;
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...printed }));
  const until = async (pattern) => {
    while (!pattern.test(printed.stdout) && child.exitCode === null)
      await Promise.race([once(child.stdout, "data"), ended]);
  };
  return { child, ended, until };
}

export const eventsOf = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
