export { type CheckOptions, type CheckResult, check } from "./check.js";
export { readConfig } from "./config.js";
export { type DryRunObserver, type DryRunOptions, dryRun } from "./dry-run.js";
export type { Command } from "./encoder/command.js";
export { openProgram, type ProgramFile, readText } from "./files.js";
export { causeOf, InputError, reading } from "./input-error.js";
export { parseListing } from "./profile/listing.js";
export type { Profile } from "./profile/profile.js";
/** @internal */
export { travelRange } from "./profile/profile.js";
export { profileToJson, readProfile } from "./profile/profile-file.js";
export type { ProgramOptions } from "./program.js";
export { RULES } from "./rules/catalog.js";
export type { Summary } from "./summary/summary.js";
