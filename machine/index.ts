export { type CheckOptions, type CheckResult, check } from "./check.js";
export { readConfig } from "./config.js";
export { openProgram, type ProgramFile, readText } from "./files.js";
export { causeOf, InputError, reading } from "./input-error.js";
export { parseListing } from "./profile/listing.js";
export type { Profile } from "./profile/profile.js";
export { profileToJson, readProfile } from "./profile/profile-file.js";
export type { ProgramOptions } from "./program.js";
export { RULES } from "./rules/catalog.js";
