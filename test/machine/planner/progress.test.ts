import { expect, test } from "vitest";
import { dryRun } from "../../../machine/dry-run.js";
import { Progress } from "../../../machine/planner/progress.js";
import { ROUND } from "./machines.js";

function job(body, forecast = true) {
  const commands = [];
  const observer = { command: (command) => commands.push(command) };
  const { forecasts } = dryRun(`G21 G90\n${body}\nM2\n`, { profile: ROUND, forecast }, observer);
  const moves = commands.filter(({ kind }) => kind !== "mode" && kind !== "end");
  return { progress: new Progress(ROUND, forecasts), commands, moves };
}

const within = (actual, expected, share) => expect(Math.abs(actual / expected - 1)).toBeLessThan(share);

test("percent goes by time, and never back", () => {
  const { progress, commands, moves } = job("G1 X100 F600\nG4 P10\nG0 X-100");
  for (const command of commands) progress.sent(command);
  expect(progress.percent).toBe(0);
  progress.reached(moves[1], 0.5);
  within(progress.percent, (100 * 15.1) / 23.1, 0.005);
  within(progress.secondsLeft(), 8, 0.01);
  progress.reached(moves[0], 0);
  progress.reached(moves[1], 0.1);
  within(progress.percent, (100 * 15.1) / 23.1, 0.005);
  progress.reached(commands.at(-1), 1);
  expect(progress.percent).toBeCloseTo(100, 6);
});

test("a move that the estimator has not seen past still shows progress", () => {
  const { progress, commands, moves } = job("G1 X100 F600\nX0");
  for (const command of commands.slice(0, -1)) progress.sent(command);
  progress.reached(moves[1], 0.5);
  within(progress.secondsLeft(), 5.05, 0.04);
  progress.sent(commands.at(-1));
  within(progress.secondsLeft(), 5.05, 0.005);
});

test.each([0.1, 0.45, 0.8, 1.2, 1.7, 2])("time left at a feed override of %f counts the ramps", (override) => {
  const { progress, commands, moves } = job(`F1800\n${"G1 X40\nX0\n".repeat(20)}`);
  for (const command of commands) progress.sent(command);
  progress.reached(moves[10], 0);
  const speed = 30 * override;
  within(progress.secondsLeft(override), 30 * (40 / speed + speed / 100), 0.03);
});

test("an override cannot pass the machine's top speed, and rapids and dwells keep their own", () => {
  const { progress } = job("G1 X400 F6000\nG0 X0\nG4 P3");
  within(progress.secondsLeft(2, 1), 5 + 5 + 3, 0.01);
  within(progress.secondsLeft(1, 0.25), 5 + 16.25 + 3, 0.01);
});

test("with only the forecast at 100%, time is scaled", () => {
  within(job("G1 X100 F600", false).progress.secondsLeft(0.5), 20.05, 0.01);
});
