/** In place of reading the stack, which each browser spells in its own way. */
export { currentSite as callSite } from "../program/runtime.js";
