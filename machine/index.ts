export { InputError } from "./input-error.js";
export type { Profile } from "./profile/profile.js";
