import { setFlagsFromString } from "node:v8";

/** V8 complains aloud of a flag that it does not know. Up to this version of Node, it is known to have these. */
const LATEST_KNOWN_NODE = 26;

/**
 * Left alone, V8 lets a busy program's garbage grow to many times what is alive, which here is a few megabytes.
 * Collecting sooner nearly halves the memory of a long job, and takes no longer.
 */
export function keepHeapSmall(): void {
  if (Number.parseInt(process.versions.node, 10) > LATEST_KNOWN_NODE) return;
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=50");
  // Each of those collections is over before other threads could be woken to help.
  setFlagsFromString("--no-parallel-scavenge");
}
