import { packagesIn } from "../closure/settings/settings.js";
import type { Reply, Request, RunReply } from "../executor/protocol.js";
import type { Piece } from "../lineage/recipe.js";
import { noMetrics, type TaskInfo, type TaskMetrics } from "./events.js";
import type { Outcome } from "./machine/messages.js";
import type { Attempt, ExecutorId, State } from "./machine/state.js";
import { failed, outcomeOf } from "./outcome.js";
import { type PreparedTask, prepareTask, type TaskEnvironment } from "./task-request.js";

/** Gives no reply when the executor is dead, or dies meanwhile. */
export type Send = (executor: ExecutorId, request: Request) => Promise<Reply | undefined>;

/** One attempt, from its launch until its executor is free again. */
export class Flight {
  readonly info: TaskInfo;
  reply: RunReply | undefined;
  cancelled = false;
  /** The timeout, or after a cancellation the time allowed for stopping. */
  timer: NodeJS.Timeout | undefined;
  #task: PreparedTask | undefined;

  constructor(readonly attempt: Attempt) {
    const { id, partition, number, executor, recipe } = attempt;
    const cachedInputs = recipe.cached.map((piece) => [piece.node.origin.id, piece.partition] as const);
    this.info = { id, partition, attempt: number, executor, cachedInputs };
  }

  /** Gives no outcome if the executor died, which the scheduler hears from the backend. Never rejects. */
  async run(state: State, environment: TaskEnvironment, send: Send): Promise<Outcome | undefined> {
    const { attempt } = this;
    try {
      const resolved = new Map<Piece, unknown>();
      for (const piece of attempt.recipe.computed) {
        const { node, partition } = piece;
        if (node.kind !== "source" || !node.resolve) continue;
        resolved.set(piece, await node.resolve(node.splits[partition] as never, environment.scope));
      }
      this.#task = prepareTask(attempt, state, environment, resolved);
      const gathered = environment.driver(this.#task.wires);
      const settings = gathered instanceof Promise ? await gathered : gathered;
      for (const { lender, block, path } of this.#task.loans) {
        const lent = await send(lender, { kind: "lendBlock", block, path }).catch(() => undefined);
        if (lent?.kind !== "done") return outcomeOf({ kind: "blockMissing", block }, attempt, state);
      }
      if (this.cancelled) return failed({ thrown: "cancelled before it began" });
      const packages = [...this.#task.request.packages, ...packagesIn(settings)];
      this.reply = (await send(attempt.executor, { ...this.#task.request, packages, settings })) as
        RunReply | undefined;
      return this.reply && outcomeOf(this.reply.result, attempt, state);
    } catch (thrown) {
      return failed({ thrown });
    } finally {
      this.#removeLeftovers(environment);
    }
  }

  recordAccumulators(): void {
    for (const update of this.reply?.updates ?? []) {
      this.#task?.accumulators.find(({ ticket }) => ticket.id === update.accumulator)?.record(update);
    }
  }

  get metrics(): TaskMetrics {
    if (!this.reply) return noMetrics;
    const { result, metrics } = this.reply;
    const written = result.kind === "wrote" && {
      shuffleWriteRecords: result.output.records.reduce((sum, count) => sum + count, 0),
      shuffleWriteBytes: result.output.offsets.at(-1)!,
    };
    return { ...noMetrics, ...metrics, ...this.#task?.shuffleRead, ...written };
  }

  #removeLeftovers({ shared }: TaskEnvironment): void {
    if (!this.#task) return;
    const { loans, request } = this.#task;
    for (const { path } of loans) shared.remove(path);
    if (request.output.kind !== "shuffle") return;
    const result = this.reply?.result;
    if (result?.kind === "wrote") shared.room?.settle(request.output.path, result.output.memory?.length ?? 0);
    else shared.remove(request.output.path);
  }
}
