import { describe, expect, test } from "vitest";
import { Interpreter } from "../../interpreter/index.js";

const OPENING = "G21 G90 F100 G0 X0 Y0 Z0\n";
const STEPS = 50_000;

/** How many turns of an endless loop run before it is refused. */
function turnsOf(body, before = "", options = {}) {
  const program = `${OPENING}${before}\no1 while [1]\n${body}\no1 endwhile\nM2\n`;
  const interpreter = new Interpreter(program, { limits: { steps: STEPS }, ...options });
  const head = program.split("\n").indexOf("o1 while [1]") + 1;
  let turns = 0;
  interpreter.onLine = ({ line }) => {
    if (line === head) turns++;
  };
  while (interpreter.next());
  expect(interpreter.diagnostics.filter(({ rule }) => rule === "limit")).toMatchObject([{ line: head }]);
  return turns;
}

describe("the limit on steps", () => {
  test("lets a plain loop have one short line for each step", () => {
    const loop = `o1 while [#1 LT ${STEPS / 5}]\nG1 X#1\nG1 Y#1\n#1 = [#1 + 1]\no1 endwhile`;
    const interpreter = new Interpreter(`${OPENING}${loop}\nM2\n`, { limits: { steps: STEPS } });
    expect([...interpreter].filter(({ kind }) => kind === "feed")).toHaveLength((2 * STEPS) / 5);
    expect(interpreter.diagnostics).toEqual([]);
  });

  const tools = Array.from({ length: 800 }, (_, index) => `G10 L1 P${index + 1} Z1`).join("\n");
  const farApart = `o2 sub\no2 endsub\n${`(${"x".repeat(1000)})\n`.repeat(600)}o3 sub\no3 endsub`;
  test.each([
    ["an offset", "G92 X1", "", 3],
    ["a probe", "G91 G38.2 Z-1", "", 3],
    ["a tool change", "M6", "", 2],
    ["a message", "(MSG, again)", "", 2],
    ["a failure", "G1 X[1/0]", "", 5],
    ["a huge circle", "G2 I900000", "", 1000],
    ["a setting", "$110=2000", "", 30],
    ["a change to a long tool table", "G10 L1 P1 Z2", tools, 30],
    ["compensation", "G91 G1 X10", "G42.1 D2", 3],
    ["calls that are far apart in the file", "o2 call\no3 call", farApart, 30],
  ])("ends a loop of %s sooner than one of moves", (_name, body, before, times) => {
    expect(turnsOf(body, before) * times).toBeLessThan(turnsOf("G1 X1"));
  });

  test.each(["/G1 X1", ":1234"])("counts %s, which does nothing", (line) => {
    expect(turnsOf(`${line}\n`.repeat(100), "", { blockDelete: true })).toBeLessThan(STEPS / 99);
  });
});
