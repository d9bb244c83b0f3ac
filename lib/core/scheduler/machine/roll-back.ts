import { postOrder } from "../../lineage/post-order.js";
import { cancelAttempts, failJob } from "./jobs.js";
import type { Commands } from "./messages.js";
import { type Dataset, datasetsRead, type Stage, type State } from "./state.js";
import { dropBlocks, forgetShuffle } from "./stored.js";

/**
 * A map output was recomputed and came out different, so some user function is not deterministic. Mixing what was made
 * from the old output with what will be made from the new could lose or duplicate records. So everything downstream is
 * discarded, to be made again, and a job that has already handed out results from the old output fails.
 */
export function rollBack(state: State, stage: Stage, commands: Commands): State {
  const changed: Dataset = `shuffle ${stage.id}`;
  const tainted = new Set(postOrder<Dataset>(changed, (dataset) => [...(state.consumers.get(dataset) ?? [])]));
  const isTainted = (dataset: Dataset): boolean => tainted.has(dataset);
  commands.push({ kind: "rolledBack", stage });

  let next = cancelAttempts(state, (attempt) => datasetsRead(attempt.recipe).some(isTainted), commands);
  for (const dataset of tainted) {
    const [kind, id] = dataset.split(" ");
    if (dataset !== changed) next = (kind === "shuffle" ? forgetShuffle : dropBlocks)(next, Number(id), commands);
  }
  for (const job of state.jobs.values()) {
    if (job.read.some(isTainted)) next = failJob(next, job.id, { kind: "diverged", stage }, commands);
  }
  return next;
}
