import { IOError } from "../../base/errors/lineal-error.js";
import { unpackError } from "../executor/packed-error.js";
import type { TaskResult } from "../executor/protocol.js";
import { parseBlockId } from "../lineage/recipe.js";
import { type Fault, isWorthRetrying } from "./failure.js";
import type { Outcome } from "./machine/messages.js";
import type { Attempt, State } from "./machine/state.js";

export const failed = (fault: Fault): Outcome => ({
  kind: "failed",
  error: fault,
  retry: isWorthRetrying(fault.thrown),
});

/** Puts an executor's report in the state machine's terms. `launched` is the state in which the attempt began. */
export function outcomeOf(result: TaskResult, attempt: Attempt, launched: State): Outcome {
  switch (result.kind) {
    case "wrote":
      return result;
    case "returned":
      return { kind: "returned" };
    case "threw":
      return failed({ thrown: unpackError(result.error), operator: result.operator });
    case "blockMissing": {
      const thrown = new IOError(
        "BLOCK_MISSING",
        `Cached partition ${result.block} was gone when a task came to read it.`,
      );
      return { kind: "starved", lost: { kind: "block", ...parseBlockId(result.block) }, error: { thrown } };
    }
    case "segmentCorrupt": {
      const { path } = result;
      const error: Fault = { thrown: unpackError(result.error) };
      for (const { id } of attempt.recipe.shuffles) {
        const map = launched.shuffles.get(id)?.outputs.findKey((output) => output.path === path);
        if (map !== undefined) return { kind: "starved", lost: { kind: "output", shuffle: id, map, path }, error };
      }
      return failed(error);
    }
  }
}
