import type { ExecutorReply, ExecutorRequest } from "../../../index.js";
import type { PiecePlan, Request, RunReply, RunRequest } from "../../../core/executor/protocol.js";
import { InlineBackend } from "../../../core/scheduler/backends/inline.js";
import type { Conditions } from "./conditions.js";

/** The operators that may get their input in any order. A sort may not, since it is stable. */
const UNORDERED = new Set([
  ...["reduceByKey", "foldByKey", "aggregateByKey", "combineByKey", "groupByKey", "groupBy", "cogroup"],
  ...["join", "leftOuterJoin", "rightOuterJoin", "fullOuterJoin", "subtractByKey", "subtract", "intersection"],
  ...["distinct", "partitionBy", "repartition", "coalesce"],
]);

/** The inline backend, with faults and late map outputs on cue, so that a seed replays them exactly. */
export class UnreliableBackend extends InlineBackend {
  /** The operator whose cached records a task has changed, if any has since the last cue. */
  changedCache: string | undefined;
  #cue: Omit<Conditions, "inputs"> = {};
  #tasks = 0;

  arrange(cue: Conditions): void {
    this.changedCache = undefined;
    this.#cue = cue;
    this.#tasks = 0;
  }

  override async send(executor: string, message: ExecutorRequest): Promise<ExecutorReply> {
    const request = message as unknown as Request;
    if (request.kind !== "run") return super.send(executor, message);
    const { fault, reordered } = this.#cue;
    const task = this.#tasks++;
    if (fault?.kind === "taskFails" && fault.task === task) throw new Error("An injected fault.");
    const pieces = reordered ? request.pieces.map(lastOutputFirst) : request.pieces;
    const reply = await super.send(executor, { ...request, pieces } as unknown as ExecutorRequest);
    if (fault?.kind === "executorDies" && fault.task === task) this.kill(executor);
    return this.#withoutWarning(reply as unknown as RunReply, request) as unknown as ExecutorReply;
  }

  /** A changed cache fails the check, so the session need not also warn of it in each of hundreds of runs. */
  #withoutWarning(reply: RunReply, { pieces }: RunRequest): RunReply {
    const changes = reply.changes.map((change) => {
      if (change.kind !== "dropped" || change.reason !== "mutated") return change;
      const { label = "an RDD", site } = pieces.find(({ block }) => block === change.block)?.operator ?? {};
      this.changedCache ??= site ? `${label} at ${site}` : label;
      return { ...change, reason: "evicted" as const };
    });
    return { ...reply, changes };
  }
}

function lastOutputFirst(piece: PiecePlan): PiecePlan {
  if (piece.kind !== "transform" || !UNORDERED.has(piece.operator.label)) return piece;
  const inputs = piece.inputs.map((input) =>
    input.kind === "wide" ? { ...input, segments: input.segments.toReversed() } : input,
  );
  return { ...piece, inputs };
}
