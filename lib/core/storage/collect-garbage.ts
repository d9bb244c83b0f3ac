import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collect: (() => void) | undefined = globalThis.gc;

/** Runs a full collection of this thread's heap, at once. */
export function collectGarbage(): void {
  // The flag belongs to the whole process, and another thread may clear it before the context is made.
  while (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("globalThis.gc") as (() => void) | undefined;
    setFlagsFromString("--no-expose-gc");
  }
  collect();
}
