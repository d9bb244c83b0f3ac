import { inspect } from "node:util";
import { LinealError } from "../../../../base/errors/lineal-error.js";
import type { Narrated } from "../../protocol.js";
import { lineOf } from "../program/runtime.js";

/** @param lastCall - The line of the driver's last call, which is where Lineal's own errors come from. */
export function describeFailure(error: unknown, lastCall: number | undefined): Narrated {
  const say = "The program has stopped with an error.";
  if (!(error instanceof Error)) return { kind: "failed", message: `Uncaught ${inspect(error)}`, say };
  if (error instanceof LinealError) {
    // The place that a task's stack names is in the copy of a function, which is no help.
    const message = `${error.name} [${error.code}]: ${error.message.replace(/ \(thrown at .*?\)/, "")}`;
    return { kind: "failed", message, say, line: lineOf(message) ?? lastCall };
  }
  const { loc } = error as { loc?: { line: number } }; // Both parsers say where they stopped.
  return { kind: "failed", message: `${error.name}: ${error.message}`, say, line: loc?.line ?? lineOf(error.stack) };
}
