import type { Wire } from "../closure/shipped.js";
import { type Batches, drain, flatMapBatches, isSync } from "../lineage/batches.js";
import type { Compute, Input, Read, ShuffleFormat } from "../lineage/node.js";
import type { BlockId } from "../lineage/recipe.js";
import type { Task } from "../lineage/task.js";
import type { MapOutput } from "../shuffle/map-output.js";
import type { BlockCache } from "../storage/block-cache.js";
import { readFrames } from "../storage/frame-file.js";
import { fuse, fuseInto, type Step } from "./fused-loop.js";
import type { InputPlan, Operator, PiecePlan, ShuffleOutput } from "./protocol.js";
import type { SharedVariables } from "./shared-variables.js";
import type { TaskWatcher } from "./watcher.js";

/** The driver counted on a cached block that is gone. */
export class BlockMissing extends Error {
  constructor(readonly block: BlockId) {
    super(`Block ${block} is no longer cached.`);
  }
}

type StepPlan = PiecePlan & { kind: "step" };

/** V8 neither parses deeper nesting nor optimizes longer functions well. */
const MAX_FUSED_STEPS = 48;
/** Pulling a batch through this many operators takes a safe share of the call stack. */
const MAX_NESTED_PULLS = 200;

/** Turns the pieces of one task into streams of batches. */
export class Pipeline {
  /** The operator from which the last error came. */
  culprit: Operator | undefined;
  #lastError: unknown = this;
  readonly #pieces: ReadonlyMap<BlockId, PiecePlan>;
  readonly #streams: (Generator<unknown[]> | AsyncGenerator<unknown[]>)[] = [];
  readonly #held = new Map<BlockId, Iterable<unknown[]>>();

  constructor(
    pieces: readonly PiecePlan[],
    private readonly task: Task,
    private readonly cache: BlockCache,
    private readonly shared: SharedVariables,
    private readonly watcher: TaskWatcher | undefined,
  ) {
    this.#pieces = new Map(pieces.map((piece) => [piece.block, piece]));
  }

  /** Takes hold of the cached inputs at once, so that the task's own need for memory cannot evict them first. */
  holdCachedInputs(): void {
    for (const { kind, block } of this.#pieces.values())
      if (kind === "cached") this.#held.set(block, this.#cached(block));
  }

  async open(block: BlockId, depth = 1): Promise<Batches<unknown>> {
    await undefined; // Opening a deep lineage must not use the call stack.
    const piece = this.#pieces.get(block)!;
    const { level, operator } = piece;
    try {
      const kept = level && this.cache.get(block);
      if (kept) return kept;
      const batches = await this.#compute(piece, depth);
      const computed = this.#guard(this.watcher?.watch(piece, batches) ?? batches, operator, depth);
      return level ? await this.cache.put(block, level, computed, this.task.workspace) : computed;
    } catch (error) {
      this.#blame(operator, error);
      throw error;
    }
  }

  async writeShuffle(block: BlockId, output: ShuffleOutput): Promise<MapOutput> {
    const { steps, head } = this.#stepsUpTo(block);
    const format = this.shared.revive<ShuffleFormat>(output.format, `${block}>${output.shuffle}`);
    const writer = format.writer(output.path, output.buckets, this.task.workspace);
    const write = fuseInto(this.#revived(steps), this.watcher?.watchWriter?.(writer) ?? writer, (at, error) =>
      this.#blame((steps[at] ?? output).operator, error),
    );
    try {
      await drain(await this.open(head), this.task.signal, write);
      const written = writer.finish(output.sharedRoom);
      this.watcher?.watchShuffle({ block, operator: output.operator }, format, written, this.task.workspace);
      return written;
    } catch (error) {
      this.#blame(output.operator, error);
      throw error;
    }
  }

  /** Lets go of the files behind any stream that a function stopped reading. The task's outcome is already decided. */
  close(): void {
    for (const stream of this.#streams) void (async () => stream.return(undefined))().catch(() => undefined);
  }

  async #compute(piece: PiecePlan, depth: number): Promise<Batches<unknown>> {
    const { partition } = piece;
    const task = { ...this.task, partitionId: partition };
    const revived = <T>(wire: Wire): T => this.shared.revive<T>(wire, piece.block);
    switch (piece.kind) {
      case "cached":
        return this.#cached(piece.block);
      case "borrowed":
        return readFrames(piece.path);
      case "source":
        return revived<Read<unknown, unknown>>(piece.compute)(piece.split, task);
      case "step": {
        const { steps, head } = this.#stepsUpTo(piece.parent);
        steps.push(piece);
        const loop = fuse(this.#revived(steps), (at, error) => this.#blame(steps[at]!.operator, error));
        return flatMapBatches(await this.open(head, depth + 1), loop);
      }
      case "transform": {
        const inputs = piece.inputs.map((input) => this.#input(input, revived, depth + 1));
        return revived<Compute<unknown, unknown>>(piece.compute)(inputs, task);
      }
    }
  }

  #input(input: InputPlan, revived: <T>(wire: Wire) => T, depth: number): Input {
    const open = (block: BlockId): Promise<Batches<unknown>> => this.open(block, depth);
    async function* inTurn(blocks: readonly BlockId[]): AsyncIterable<unknown[]> {
      for (const block of blocks) yield* await open(block);
    }
    return {
      isEmpty: input.kind === "narrow" && input.parents.length === 0,
      segments: input.kind === "wide" ? input.segments : undefined,
      open: async () => {
        if (input.kind === "wide")
          return revived<ShuffleFormat>(input.format).read(input.segments, this.task.workspace);
        return input.parents.length === 1 ? open(input.parents[0]!) : inTurn(input.parents);
      },
    };
  }

  /** The run of uncached steps that ends at `block`, and the piece that feeds it. */
  #stepsUpTo(block: BlockId): { steps: StepPlan[]; head: BlockId } {
    const steps: StepPlan[] = [];
    let piece = this.#pieces.get(block)!;
    while (piece.kind === "step" && !piece.level && steps.length < MAX_FUSED_STEPS) {
      steps.unshift(piece);
      piece = this.#pieces.get(piece.parent)!;
    }
    return { steps, head: piece.block };
  }

  #revived(steps: readonly StepPlan[]): Step[] {
    return steps.map((piece) => {
      const step: Step = { kind: piece.step, run: this.shared.revive(piece.compute, piece.block) };
      return this.watcher?.watchStep(piece, step) ?? step;
    });
  }

  #cached(block: BlockId): Iterable<unknown[]> {
    const batches = this.#held.get(block) ?? this.cache.get(block);
    this.#held.delete(block);
    if (!batches) throw new BlockMissing(block);
    return batches;
  }

  /** Notes where an error starts. Every so many operators deep, it also makes each pull begin on a fresh call stack. */
  #guard(batches: Batches<unknown>, operator: Operator, depth: number): Batches<unknown> {
    const blame = (error: unknown): unknown => (this.#blame(operator, error), error);
    function* now(source: Iterable<unknown[]>): Generator<unknown[]> {
      try {
        yield* source;
      } catch (error) {
        throw blame(error);
      }
    }
    async function* later(): AsyncGenerator<unknown[]> {
      try {
        await undefined;
        for await (const batch of batches) {
          try {
            yield batch;
          } finally {
            await undefined;
          }
        }
      } catch (error) {
        throw blame(error);
      }
    }
    const stream = isSync(batches) && depth % MAX_NESTED_PULLS !== 0 ? now(batches) : later();
    this.#streams.push(stream);
    return stream;
  }

  /** An error passes through every operator downstream of the one that threw it. Only the first is to blame. */
  #blame(operator: Operator, error: unknown): void {
    if (Object.is(error, this.#lastError)) return;
    this.#lastError = error;
    this.culprit = operator;
  }
}
