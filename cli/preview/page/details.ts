// The words on the page: the job's figures, its problems, the tool's state and how to restart at the picked line.
import { headlineOf } from "../headline.js";
import { type Job, Kind, mainLineOf, type Problem } from "../job.js";
import { pointAt, type Shape } from "../shape.js";
import { baseName, decimal, grouped, stopwatch, visible } from "../wording.js";
import type { Cursor, Place } from "./cursor.js";
import { button, byId, element } from "./dom.js";

function figure(label: string, value: string): HTMLElement {
  return element("div", "", element("dt", "", label), element("dd", "", visible(value)));
}

export function showFigures(job: Job, shape: Shape): void {
  const { time, size, machine, verdict, tone } = headlineOf(job, shape);
  byId("figures").append(
    figure("Time", time),
    figure(shape.cuts ? "Size of the cuts" : "Size of the moves", size),
    figure("Machine", machine),
  );
  Object.assign(byId("verdict"), { textContent: verdict, className: tone });
}

function nameOf(job: Job, { file, line }: Place): string {
  return file === 0 ? `Line ${line}` : `${visible(baseName(job.files[file]))}, line ${line}`;
}

export function showProblems(job: Job, cursor: Cursor): void {
  const entry = (problem: Problem): HTMLElement =>
    button(
      `problem ${problem.severity}`,
      () => cursor.goToStep(problem.step, 1, problem),
      element("b", "", nameOf(job, problem)),
      element("i", "", visible(problem.rule)),
      element("span", "", visible(problem.message)),
    );
  const entries = job.problems.map(entry);
  const list = byId("problems");
  list.hidden = entries.length === 0;
  list.append(...entries);
  const unlisted = job.errors + job.warnings - entries.length;
  if (unlisted > 0) list.append(element("p", "", `${grouped(unlisted)} more are not listed here.`));
  cursor.onChange(() => {
    for (const [index, { file, line }] of job.problems.entries()) {
      const picked = file === cursor.place?.file && line === cursor.place.line;
      entries[index].ariaCurrent = String(picked);
      // Not scrollIntoView, which would scroll a narrow page away from the path as well.
      if (picked) list.scrollTop = entries[index].offsetTop - entries[0].offsetTop;
    }
  });
}

const DOINGS: Readonly<Record<Kind, string>> = {
  [Kind.stay]: "At rest",
  [Kind.jump]: "At rest",
  [Kind.rapid]: "Rapid",
  [Kind.dark]: "Laser off",
  [Kind.probe]: "Probe",
  [Kind.cut]: "Cut",
};

/** The tool's position in the work coordinates in force, and what it is doing. */
export function showReadout(job: Job, shape: Shape, cursor: Cursor): void {
  const readout = byId("readout");
  cursor.onChange(() => {
    const { steps } = job;
    const { step, fraction } = cursor;
    readout.hidden = !cursor.place;
    const { name, zero, rotation } = job.frames[steps.frame[step]];
    const [x, y, z] = pointAt(steps, step, fraction).map((value, axis) => value - zero[axis]);
    const [cos, sin] = [Math.cos((rotation * Math.PI) / 180), Math.sin((rotation * Math.PI) / 180)];
    const axes = [x * cos + y * sin, y * cos - x * sin, z];
    if (shape.turns) axes.push(pointAt({ x: steps.a, y: steps.a, z: steps.a }, step, fraction)[0] - zero[3]);
    readout.replaceChildren(
      figure(name, /^T\d+/.exec(job.tools[steps.tool[step]])?.[0] ?? ""),
      ...axes.map((value, axis) => figure("XYZA"[axis], Number(decimal(value, 3)).toFixed(3))),
      figure(DOINGS[steps.kind[step] as Kind], steps.speed[step] > 0 ? `${decimal(steps.speed[step], 0)} mm/min` : ""),
      figure(job.laser ? "Power" : "Spindle", steps.power[step] > 0 ? `S${decimal(steps.power[step], 3)}` : "off"),
    );
  });
}

/** As one word of a shell's command, and never as an option. */
function shellWord(path: string): string {
  if (path === "<stdin>") return "FILE";
  const word = visible(path.startsWith("-") ? `./${path}` : path);
  return /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function restartNote(job: Job, cursor: Cursor, line: number | undefined): string {
  if (job.errors > 0) return "The job cannot be sent until its errors are fixed.";
  if (line === undefined) return "Nothing runs from here on.";
  const { steps } = job;
  let first = 1;
  while (mainLineOf(steps, first) !== line) first++;
  const from = `It goes on from ${stopwatch(steps.time[first - 1])}`;
  if (cursor.runs.length === 0) return `This line makes no move. ${from}.`;
  if (cursor.place?.file !== 0 || cursor.place.line !== line) return `${from}, where this subroutine is called.`;
  return `${from}, where this line first begins.`;
}

export function showRestart(job: Job, cursor: Cursor): void {
  const command = byId("command");
  const copy = byId("copy");
  const [earlier, later] = [byId<HTMLButtonElement>("earlier"), byId<HTMLButtonElement>("later")];
  earlier.addEventListener("click", () => cursor.goToRun(cursor.run - 1));
  later.addEventListener("click", () => cursor.goToRun(cursor.run + 1));
  copy.addEventListener("click", async () => {
    // Where the clipboard is out of reach, the selection is left for the user to copy.
    getSelection()?.selectAllChildren(command);
    await navigator.clipboard?.writeText(command.textContent ?? "").then(
      () => copy.replaceChildren("Copied"),
      () => undefined,
    );
  });
  cursor.onChange(() => {
    const { place, runs, run, restartStep } = cursor;
    byId("hint").hidden = place !== undefined;
    byId("restart").hidden = place === undefined;
    if (!place) return;
    const line = restartStep === undefined ? undefined : mainLineOf(job.steps, restartStep);
    byId("picked").textContent = nameOf(job, place);
    byId("runs").hidden = runs.length < 2 || run < 0;
    byId("run").textContent = `run ${grouped(run + 1)} of ${grouped(runs.length)}`;
    earlier.disabled = run <= 0;
    later.disabled = run >= runs.length - 1;
    command.replaceChildren(`kerfline send ${shellWord(job.files[0])} `, element("b", "", `--from-line ${line}`));
    byId("command-box").hidden = line === undefined;
    copy.textContent = "Copy";
    byId("restart-note").textContent = restartNote(job, cursor, line);
  });
}
