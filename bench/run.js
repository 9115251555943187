// Measures whole processes side by side, and prints the tables of docs/performance.md.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, type } from "node:os";
import { basename, join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { ENDLESS, MISTAKES, PROGRAMS, writeProgram } from "./inputs.js";
import { beside, cell, measure, sideBySide, table } from "./measure.js";

const MILLION = 1_000_000;
const MAIN = beside("../dist/cli/main.js");
const OFFLINE = ["check", "dry-run", "compile"];
const COMMANDS = [...OFFLINE, "send"];
const START_UP_RUNS = 21;
const SECTIONS = { speed, scale, errors, endless, "start-up": startUp, bag };

function parseCount(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Expected a whole number above zero.");
  return Number(text);
}

const cli = new Command("npm run bench --")
  .argument("[programs...]", "your own programs, to add to the first tables")
  .addOption(new Option("--only <sections...>", "measure only these").choices(Object.keys(SECTIONS)))
  .option("--lines <n>", "the length of each input", parseCount, MILLION)
  .option("--runs <n>", "how many runs each time in the first tables is the median of", parseCount, 3)
  .option("--ten-million", "also run ten million lines, which takes a quarter of an hour")
  .parse();
const flags = cli.opts();
const folder = mkdtempSync(join(tmpdir(), "kerfline-bench-"));

const input = (lines) => writeProgram(join(folder, "input.nc"), lines);
const node = (...args) => measure([process.execPath, ...args]);
const quoted = (names) => names.map((name) => `\`${name}\``);
const counted = (lines) => `${lines.toLocaleString("en")} lines`;

function kerfline(command, path, options = {}) {
  const extra = command === "send" ? ["--port", "sim", "--yes"] : [];
  const env = { XDG_STATE_HOME: folder };
  return measure([process.execPath, MAIN, command, options.piped ? "-" : path, ...extra], { ...options, env });
}

/** gcode-toolpath has no loops or cycles, and neither has the scan, so they get the same moves written out. */
function writtenOut(path) {
  const flat = join(folder, "flat.nc");
  execFileSync(process.execPath, [MAIN, "compile", path, "-o", flat]);
  return flat;
}

function compare(path, flat) {
  const hasRs274 = !spawnSync("rs274", ["-h"], { stdio: "ignore" }).error;
  return sideBySide(flags.runs, {
    ...Object.fromEntries(OFFLINE.map((command) => [command, () => kerfline(command, path)])),
    toolpath: () => node(beside("toolpath.js"), flat),
    scan: () => node(beside("scan.js"), flat),
    ...(hasRs274 && { rs274: () => measure(["rs274", "-g", path]) }),
  });
}

function speed() {
  const results = [];
  const row = table(`Kerfline, on ${counted(flags.lines)}`, ["Input", ...quoted(COMMANDS)]);
  const add = (name, path, flat) => {
    const result = { ...compare(path, flat), send: kerfline("send", path) };
    row(name, ...COMMANDS.map((command) => cell(result[command])));
    results.push([name, result]);
  };
  for (const [name, generate] of Object.entries(PROGRAMS)) {
    const path = input(generate(flags.lines));
    add(name, path, generate.hasLoops ? writtenOut(path) : path);
  }
  for (const path of cli.args) add(basename(path), path, path);

  const leads = ["`check` against gcode-toolpath", "`dry-run` against gcode-toolpath"];
  const other = table("Others, in the same run", ["Input", "Bare scan", "rs274", "gcode-toolpath", ...leads]);
  for (const [name, { scan, rs274, toolpath, ...ours }] of results) {
    const lead = (command) => `${(toolpath.seconds / ours[command].seconds).toFixed(1)}×`;
    other(name, cell(scan), cell(rs274), cell(toolpath), lead("check"), lead("dry-run"));
  }
}

function lengths() {
  return flags.tenMillion ? [flags.lines, 10 * MILLION] : [flags.lines];
}

function scale() {
  const row = table("Length, and pipes", ["3D surfacing", ...quoted(COMMANDS)]);
  for (const lines of lengths()) {
    const path = input(PROGRAMS["3D surfacing"](lines));
    for (const piped of [undefined, path]) {
      const name = `${counted(lines)}, from a ${piped ? "pipe" : "file"}`;
      row(name, ...COMMANDS.map((command) => cell(kerfline(command, path, { piped }))));
    }
  }
}

function refusals(title, commands, programs) {
  const row = table(title, ["Input", ...quoted(commands)]);
  for (const [name, lines] of programs) {
    const path = input(lines);
    row(name, ...commands.map((command) => cell(kerfline(command, path, { status: 1 }))));
  }
}

function errors() {
  for (const lines of lengths()) {
    const programs = Object.entries(MISTAKES).map(([name, generate]) => [name, generate(lines)]);
    refusals(`An error on each of ${counted(lines)}`, COMMANDS, programs);
  }
}

function endless() {
  refusals("Endless loops, until they are refused", OFFLINE, Object.entries(ENDLESS));
}

function startUp() {
  const path = input(PROGRAMS["3D surfacing"](100));
  const results = sideBySide(START_UP_RUNS, {
    "`node -e 0`": () => node("-e", "0"),
    "`check` of 100 lines": () => kerfline("check", path),
  });
  const row = table("Start-up", ["Process", "Time"]);
  for (const [name, { seconds }] of Object.entries(results)) row(name, `${(seconds * 1000).toFixed(0)} ms`);
}

function bag() {
  const costs = JSON.parse(execFileSync(process.execPath, [beside("bag.js")], { encoding: "utf8" }));
  const row = table("Holding a block's words", ["Held in", "Each block"]);
  for (const [name, nanoseconds] of costs) row(name, `${nanoseconds.toFixed(0)} ns`);
}

console.log(`${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${type()}, Node ${process.versions.node}`);
// Ctrl-C then ends only the process being measured, and the inputs are still removed.
process.on("SIGINT", () => {});
try {
  for (const name of flags.only ?? Object.keys(SECTIONS)) SECTIONS[name]();
} finally {
  rmSync(folder, { recursive: true });
}
