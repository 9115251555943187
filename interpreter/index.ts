export type { Action, Answer, ArcMove, Location, Move, Offsets, ProbeMove, Scope, StraightMove } from "./actions.js";
/** @internal */
export { angleAt, pointOnArc, radiusAt, sweepOf } from "./arc-geometry.js";
export { Args, type Bounds } from "./args.js";
export { createRegistry } from "./codes/index.js";
export type { Context, Target } from "./context.js";
export type { Diagnostic, Level, Rule } from "./diagnostics.js";
export { Interpreter, type InterpreterOptions } from "./interpreter.js";
export { DEFAULT_LIMITS, type Limits } from "./limits.js";
export { readLines } from "./lines.js";
export { type CodeDefinition, type Handler, ORDER, Registry } from "./registry.js";
export { type Source, textSource } from "./source.js";
export { parseToolTable, type Tool } from "./tools.js";
export type { Vector } from "./vector.js";

// For the preview's listing. This comment also keeps Biome from merging it with the public export above.

/** @internal */
export { Lines } from "./lines.js";
