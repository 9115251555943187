import { expect, test } from "vitest";
import { Interpreter } from "../../../interpreter/index.js";
import { apart, firstStray, nearAny, piecesOf, pointsOf } from "../../support/paths.js";
import { seeded } from "../../support/random.js";
import { randomProgram } from "../../support/random-programs.js";
import { TOOLS } from "../../support/rs274.js";
import { at, HOMED_ROUTER, Workshop } from "../../support/workshop.js";

const FAULTS = Number(process.env.KERFLINE_FAULTS ?? 1000);
const TOLERANCE = 0.03;
const START = at(-1, -1, -1);

const MISHAPS = {
  stop: (_shop, job) => job.stop(),
  listener: (_shop, job) =>
    job.on("progress", () => {
      throw new Error("a listener's bug");
    }),
  rejection: ({ sim }) => sim.rejectLine(20),
  limit: ({ sim }) => {
    sim.tripLimit();
    sim.loseSteps([0, 0, 0.02]);
  },
  alarm: ({ sim }, _job, random) => sim.raiseAlarm(random.pick([2, 3, 4, 5])),
  brownOut: ({ sim }) => sim.brownOut(),
  unplug: ({ cable }) => cable.unplug(),
  silence: ({ cable }) => Object.assign(cable, { mangle: () => undefined }),
  deafness: ({ cable }) => Object.assign(cable, { deaf: true }),
  lostOk: ({ cable }) => cable.replaceNext("ok", undefined),
  garbledOk: ({ cable }) => cable.replaceNext("ok", "o\xeb"),
  kill: ({ cable, journal }, _job, random) => {
    // The last write is torn, but never a run's first line, which is on the disk before anything moves.
    const { text } = journal;
    const safe = text.indexOf("\n", Math.max(0, text.lastIndexOf('{"resumed"'))) + 1;
    journal.text = text.slice(0, Math.max(safe, text.length - random.whole(0, 150)));
    journal.frozen = true;
    cable.unplug();
  },
};

/** Runs one job through several faults to its end. Gives the names of the faults that struck. */
async function finishJob(seed) {
  const random = seeded(seed);
  const laser = seed % 5 === 0;
  const program = randomProgram(seed, { pieces: 4, forBoard: true, workOnly: true, stops: true });
  const operator = { pause: () => shop.wait(1), changeTool: () => shop.wait(1) };
  const options = { tools: TOOLS, spinUp: 0.5, operator };
  const reference = new Interpreter(program, { ...options, start: START, offsets: HOMED_ROUTER.offsets });
  const path = [...reference].filter((action) => action.to).flatMap(piecesOf);
  if (reference.diagnostics.some(({ severity }) => severity === "error")) return [];

  const settings = { 10: random.whole(0, 3), 13: random.whole(0, 1) };
  const shop = new Workshop({
    profile: { ...HOMED_ROUTER, laser },
    position: at(-3, -3, -3),
    settings,
    probeAt: -Infinity,
  });
  await (await shop.connect()).home();
  let left = (await shop.prepare(program, options)).summary.seconds;
  const struck = [];
  for (let resume = false; ; resume = true) {
    const name = random.pick(Object.keys(MISHAPS));
    const mishap = struck.length < 5 ? (job) => MISHAPS[name](shop, job, random) : undefined;
    const moment = 0.2 + random.next() * left * 0.7;
    const { error } = await shop.run(program, { ...options, resume }, moment, mishap);
    if (!error) break;
    struck.push(name);
    left = Math.max(3, left - moment + 4);
    const context = `seed ${seed}, ${struck}: ${error.message}`;
    expect(error.name, context).toBe("BoardError");
    if (!["unplug", "deafness", "kill"].includes(name)) expect(shop.sim.spindleOn, context).toBe(false);

    await shop.wait(random.pick([0, 0.3, 20]));
    shop.journal.frozen = false;
    shop.sim.rejectLine(20, () => false);
    const board = await shop.connect(true);
    if (error.position === "kept") await board.unlock();
    else if ((await board.status()).state === "Alarm") await board.home();
    const refusal = await shop.prepare(program, { ...options, resume: true }).catch((thrown) => thrown);
    if (/nothing to resume/.test(refusal.message)) break;
    expect(refusal.message, context).toBeUndefined();
  }

  const context = `seed ${seed}, ${struck}`;
  const cuts = path.filter((piece) => piece.kind === "feed" || piece.kind === "arc");
  const made = shop.travels.filter((travel) => travel.kind === "feed" || travel.kind === "arc");
  expect(
    firstStray(
      cuts,
      made.filter((travel) => travel.spindleOn),
      TOLERANCE,
    ),
    `not cut: ${context}`,
  ).toBeUndefined();
  expect(
    made.find((travel) => !travel.spindleOn && apart(travel.from, travel.to) > TOLERANCE),
    `spindle off: ${context}`,
  ).toBeUndefined();

  // Off the path, a cutter may only go straight up, straight down onto the path, or across above every cut.
  const onPath = nearAny(path, TOLERANCE);
  const lengthOf = (piece) => piece.frame.tool.value[2];
  const highestCut = Math.max(...cuts.map((piece) => Math.min(piece.from[2], piece.to[2]) - lengthOf(piece)));
  const top = highestCut + Math.min(...path.map(lengthOf));
  const stray = shop.travels.find((travel) => {
    const { from, to, kind, spindleOn } = travel;
    if (kind === "home" || pointsOf(travel).every(onPath)) return false;
    if (laser) return spindleOn;
    const upright = Math.hypot(to[0] - from[0], to[1] - from[1]) <= TOLERANCE;
    if (Math.min(from[2], to[2]) >= top || (upright && to[2] > from[2])) return false;
    const below = (point) =>
      point[2] <= to[2] + TOLERANCE && Math.hypot(point[0] - to[0], point[1] - to[1]) <= TOLERANCE;
    return !(upright && kind === "feed" && path.some((piece) => below(piece.to)));
  });
  expect(stray, `off the path: ${context}`).toBeUndefined();
  expect(shop.sim.bytesLost, context).toBe(0);
  return struck;
}

test(`after ${FAULTS} faults at random moments, each job is cut whole and nothing else is`, {
  timeout: 900_000,
}, async () => {
  const struck = [];
  for (let seed = Number(process.env.KERFLINE_SEED ?? 1); struck.length < FAULTS; seed++)
    struck.push(...(await finishJob(seed)));
  expect([...new Set(struck)].sort()).toEqual(Object.keys(MISHAPS).sort());
});
