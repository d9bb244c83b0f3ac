import { inspect } from "node:util";
import { type Batches, flatMapBatches } from "../lineage/batches.js";
import type { ShuffleFormat } from "../lineage/node.js";
import { parseBlockId } from "../lineage/recipe.js";
import { bucketAt, type MapOutput } from "../shuffle/map-output.js";
import type { Workspace } from "../storage/memory.js";
import { notPair, type Step } from "./fused-loop.js";
import type { Observation, PiecePlan, TaskTrace } from "./protocol.js";
import type { Place, TaskWatcher } from "./watcher.js";

type Pair = [unknown, unknown];

const MAX_OBSERVATIONS = 1000;
const MAX_TEXT = 120;
const ARRIVALS = { source: "read", cached: "cached", borrowed: "cached", transform: "made" } as const;

/** Notes what happens to one task's records, as text that can go back to the driver. */
export class Tracer implements TaskWatcher {
  readonly #observations: Observation[] = [];
  #isComplete = true;

  get trace(): TaskTrace {
    return { observations: this.#observations, isComplete: this.#isComplete };
  }

  /** Notes the records that a piece gives. Those of a step are noted one by one, by `watchStep`. */
  watch(piece: PiecePlan, batches: Batches<unknown>): Batches<unknown> {
    if (piece.kind === "step") return batches;
    return flatMapBatches(batches, (batch) => {
      for (const record of batch) this.#note(piece, ARRIVALS[piece.kind], { output: this.#show(record) });
      return [batch];
    });
  }

  watchStep(piece: Place, { kind, run }: Step): Step {
    const show = (record: unknown): string => this.#show(record);
    const mapped = (input: string, output: unknown): void =>
      this.#note(piece, "mapped", { input, output: show(output) });
    const dropped = (input: string): void => this.#note(piece, "dropped", { input });
    function* each(input: string, outputs: Iterable<unknown>): Iterable<unknown> {
      let count = 0;
      for (const output of outputs) {
        count++;
        mapped(input, output);
        yield output;
      }
      if (count === 0) dropped(input);
    }
    const whole = wholeRecordStep({ kind, run });
    const watched = (record: unknown): unknown => {
      const input = show(record);
      const result = whole.run(record);
      if (whole.kind === "flatMap") return each(input, result as Iterable<unknown>);
      if (whole.kind === "map") mapped(input, result);
      else if (result) this.#note(piece, "kept", { input, output: input });
      else dropped(input);
      return result;
    };
    return { kind: whole.kind, run: watched };
  }

  /** Reads back what a map task wrote, so that the buckets shown are the real ones, after any combining. */
  watchShuffle(place: Place, format: ShuffleFormat, output: MapOutput, workspace: Workspace): void {
    const { path, memory, offsets } = output;
    for (let i = 0; i < offsets.length - 1 && this.#isComplete; i++) {
      const bucket = bucketAt(output, i);
      const segment = { path, memory, start: offsets[i]!, end: offsets[i + 1]! };
      for (const batch of segment.end > segment.start ? format.read([segment], workspace) : []) {
        for (const record of batch) this.#note(place, "shuffled", { output: this.#show(record), bucket });
      }
    }
  }

  #note({ block, operator }: Place, kind: Observation["kind"], details: Partial<Observation>): void {
    if (this.#observations.length === MAX_OBSERVATIONS) this.#isComplete = false;
    if (!this.#isComplete) return;
    const { node: rdd, partition } = parseBlockId(block);
    this.#observations.push({ kind, operator: operator.label, rdd, partition, ...details });
  }

  #show(record: unknown): string {
    if (!this.#isComplete) return "";
    const text = inspect(record, {
      depth: 4,
      breakLength: Infinity,
      compact: true,
      maxArrayLength: 20,
      maxStringLength: MAX_TEXT,
    });
    return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;
  }
}

const pairOf = (record: unknown): Pair =>
  Array.isArray(record) && record.length === 2 ? (record as Pair) : notPair(record);

/** Restates a step that sees only a part of a pair as a `map` or `flatMap` that sees the whole record. */
export function wholeRecordStep({ kind, run }: Step): Step {
  switch (kind) {
    case "keyBy":
      return { kind: "map", run: (record) => [run(record), record] };
    case "mapValues":
      return { kind: "map", run: (record) => [pairOf(record)[0], run(pairOf(record)[1])] };
    case "flatMapValues":
      return {
        kind: "flatMap",
        *run(record) {
          const [key, value] = pairOf(record);
          for (const result of run(value) as Iterable<unknown>) yield [key, result];
        },
      };
    default:
      return { kind, run };
  }
}
