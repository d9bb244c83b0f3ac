import type { ExecutorReply, ExecutorRequest } from "../../../core/executor/executor.js";
import type { PiecePlan, Request } from "../../../core/executor/protocol.js";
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
  #cue: Omit<Conditions<unknown>, "partitions"> = {};
  #tasks = 0;

  arrange(cue: Conditions<unknown>): void {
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
    return reply;
  }
}

function lastOutputFirst(piece: PiecePlan): PiecePlan {
  if (piece.kind !== "transform" || !UNORDERED.has(piece.operator.label)) return piece;
  const inputs = piece.inputs.map((input) =>
    input.kind === "wide" ? { ...input, segments: input.segments.toReversed() } : input,
  );
  return { ...piece, inputs };
}
