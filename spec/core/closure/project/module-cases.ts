import negate, { shout, Speaker } from "esm-kit";
import * as kit from "esm-kit";
import type { Closure } from "./cases.ts";

/** What only an ES module can do. */
export const esm: Record<string, () => Closure> = {
  "an ES module package": () => {
    const speaker = new Speaker();
    return async (n) => [negate(n), await shout(n), await kit.shout(n), speaker.say(), speaker instanceof kit.Speaker];
  },
  "import() and import.meta": () => async (n) => [(await import("esm-kit")).default(n), import.meta.url],
};
