import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/**
 * Runs a whole process, and gives its `seconds` by the clock and, if it is Node's, its peak memory in `mib`.
 * `piped` names a file to feed it through a pipe. A run that ends with another status than `status` measures
 * nothing, and throws.
 */
export function measure([file, ...args], { status = 0, piped, env } = {}) {
  const command = file === process.execPath ? [file, "--require", beside("peak.cjs"), ...args] : [file, ...args];
  if (piped) command.unshift("sh", "-c", 'cat "$0" | "$@"', piped);
  const start = performance.now();
  const run = spawnSync(command[0], command.slice(1), {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== status) {
    const cause = run.error?.message ?? String(run.stderr).slice(-500);
    throw new Error(`${command.join(" ")} ended with ${run.signal ?? run.status}, not ${status}: ${cause}`);
  }
  return { seconds, mib: Number(String(run.output[3])) / 1024 || undefined };
}

/**
 * Takes turns among named measurements, so that a busy moment falls on all alike. Gives each one's median time
 * and its highest peak.
 */
export function sideBySide(runs, contenders) {
  const entries = Object.entries(contenders);
  const rounds = Array.from({ length: runs }, () => entries.map(([, run]) => run()));
  return Object.fromEntries(
    entries.map(([name], index) => {
      const results = rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds);
      const mib = Math.max(...results.map((result) => result.mib)) || undefined;
      return [name, { seconds: results[(runs - 1) >> 1].seconds, mib }];
    }),
  );
}

export function cell(result) {
  if (!result) return "–";
  return `${result.seconds.toFixed(2)} s${result.mib ? `, ${result.mib.toFixed(0)} MiB` : ""}`;
}

/** Prints the head of a Markdown table, and gives the way to print each row as it is measured. */
export function table(title, columns) {
  const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n`);
  row(...columns);
  row(...columns.map((_, index) => (index === 0 ? "---" : "---:")));
  return row;
}
