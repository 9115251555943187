import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { dryRun } from "../../machine/index.js";

/** Every kind of command, often enough to go round the ring of parcels. */
const PROGRAM = `G21 G90 G0 X0 Y0 Z1
$32=1
o1 repeat [4500]
T[1 + #1 MOD 3] M6
M3 S[100 + #1 MOD 7]
G1 X[#1 MOD 9] F900 S50
G18 G2 I1
G17 G3 J-1 Z0
G93 G1 Y2 A[#1 MOD 5] F30
G94 G4 P0.12
G38.3 Z-1 F200
G10 L2 P2 X#1
M0
M5
G0 X0 Y0 Z1
#1 = [#1 + 1]
o1 endrepeat
M2`;

test.each([
  ["a second thread", "dist/timing-thread.js"],
  ["this one, where the second cannot start", "dist/no-such-thread.js"],
])(
  "a job is timed the same by %s",
  (_name, script) => {
    const summary = dryRun(PROGRAM, { timingThread: pathToFileURL(script) });
    expect([summary.errors, summary.stopCount, summary.tools.at(-1).tool]).toEqual([0, 9000, 3]);
    expect(summary).toEqual(dryRun(PROGRAM));
  },
  60_000,
);
