import type { Origin } from "./node.js";

/** What users have called their RDDs. A name is only for display, so it is no part of the frozen graph. */
export const names = new WeakMap<Origin, string>();
