export type { Action, Answer, ArcMove, Location, Move, Offsets, ProbeMove, Scope, StraightMove } from "./actions.js";
export { Args, type Bounds } from "./args.js";
export type { Diagnostic, Level, Rule } from "./diagnostics.js";
export { readLines } from "./lines.js";
export { type CodeDefinition, type Handler, ORDER, Registry } from "./registry.js";
export { type Source, textSource } from "./source.js";
export type { Vector } from "./vector.js";
