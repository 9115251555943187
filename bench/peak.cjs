// Loaded into each measured process: writes its peak resident memory, in KiB, to descriptor 3.
const { existsSync, readFileSync, writeSync } = require("node:fs");

const STATUS = "/proc/self/status";

process.on("exit", () => {
  if (!require("node:worker_threads").isMainThread) return;
  // On Linux, maxRSS starts from the size of the parent.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8")) : null;
  writeSync(3, own?.[1] ?? String(process.resourceUsage().maxRSS));
});
