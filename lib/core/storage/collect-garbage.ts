import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

type Collect = (options?: { type: "minor" }) => void;

let collect = globalThis.gc as Collect | undefined;

/** Collects this thread's garbage at once: all of it, or only the young objects. */
export function collectGarbage(extent: "full" | "minor" = "full"): void {
  // The flag belongs to the whole process, and another thread may clear it before the context is made.
  while (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("globalThis.gc") as Collect | undefined;
    setFlagsFromString("--no-expose-gc");
  }
  if (extent === "full") collect();
  else collect({ type: "minor" });
}
