import type { Step as LoopStep } from "../../../../core/executor/fused-loop.js";
import type { InputPlan, PiecePlan, RunReply, RunRequest } from "../../../../core/executor/protocol.js";
import { wholeRecordStep } from "../../../../core/executor/tracer.js";
import type { Place as WatchedPlace, TaskWatcher } from "../../../../core/executor/watcher.js";
import { type Batches, flatMapBatches } from "../../../../core/lineage/batches.js";
import type { ShuffleFormat } from "../../../../core/lineage/node.js";
import type { BlockId } from "../../../../core/lineage/recipe.js";
import type { MapOutput } from "../../../../core/shuffle/map-output.js";
import type { ShuffleWriter } from "../../../../core/shuffle/writers.js";
import type { Workspace } from "../../../../core/storage/memory.js";
import { type Narrated, type Origins, type Place, type ShownRecord, shufflePlace } from "../../protocol.js";
import { lineOf } from "../program/runtime.js";
import type { Journal } from "./journal.js";
import { exactly, ruleFor, type Stretch } from "./origins.js";
import { kernelOf, ShuffleRecorder, stretchesOf, type Written } from "./shuffle-recorder.js";
import { brief, plural, type Sighting, Sightings } from "./sighting.js";

export const placeOf = (block: BlockId): Place => `rdd ${block}`;

const shown = ({ id, text }: Sighting, origins: Origins = { from: [] }): ShownRecord => ({
  id,
  text: brief(text),
  ...origins,
});

/** Turns what happens to one task's records into steps. A tracer that the program asked for sees them too. */
export class TaskRecorder implements TaskWatcher {
  readonly #places = new Map<Place, Sightings>();
  readonly #shuffle: ShuffleRecorder | undefined;

  constructor(
    private readonly request: RunRequest,
    private readonly tracer: TaskWatcher | undefined,
    private readonly journal: Journal,
    private readonly written: Written,
  ) {
    const { output, pieces } = request;
    const { block, partition } = pieces.at(-1)!;
    if (output.kind !== "shuffle") return;
    const [inputs, outputs] = [this.#at(placeOf(block)), this.#at(shufflePlace(output.shuffle, partition))];
    this.#shuffle = new ShuffleRecorder(output, inputs, outputs, journal);
  }

  watch(piece: PiecePlan, given: Batches<unknown>): Batches<unknown> {
    const batches = this.tracer?.watch(piece, given) ?? given;
    if (piece.kind === "step") return batches;
    const own = this.#at(placeOf(piece.block));
    let count = 0;
    return flatMapBatches(batches, (batch) => {
      const first = count;
      const seen = batch.flatMap((record) => own.see(record, count++) ?? []);
      if (piece.kind === "transform") seen.forEach((one, i) => this.#made(piece, own, batch[i], first + i));
      else if (seen.length > 0) this.#read(piece, seen, batch.length);
      return [batch];
    });
  }

  watchStep(piece: PiecePlan & { kind: "step" }, step: LoopStep): LoopStep {
    const { kind, run } = wholeRecordStep(this.tracer?.watchStep(piece, step) ?? step);
    const [inputs, own] = [this.#at(placeOf(piece.parent)), this.#at(placeOf(piece.block))];
    const { label, site } = piece.operator;
    const [place, line] = [own.place, lineOf(site)];
    let [taken, given] = [0, 0];

    const give = (input: Sighting | undefined, record: unknown): void => {
      const seen = own.see(record, given++);
      if (!seen) return;
      const [from, to] = [input ? brief(input.text) : "a record", brief(seen.text)];
      const says = { filter: `${label} keeps ${to}.`, flatMap: `${label} gets ${to} out of ${from}.` };
      const say = kind === "filter" || kind === "flatMap" ? says[kind] : `${label} turns ${from} into ${to}.`;
      this.journal.note({ kind: "records", place, records: [shown(seen, exactly(input))], line, say });
    };
    const drop = (input: Sighting | undefined): void => {
      if (!input) return;
      const say = `${label} ${kind === "filter" ? "drops" : "gets nothing out of"} ${brief(input.text)}.`;
      this.journal.note({ kind: "dropped", place, record: input.id, line, say });
    };
    function* each(input: Sighting | undefined, records: Iterable<unknown>): Iterable<unknown> {
      const before = given;
      for (const record of records) yield (give(input, record), record);
      if (given === before) drop(input);
    }
    const watched = (record: unknown): unknown => {
      const input = inputs.first[taken++];
      const result = run(record);
      if (kind === "flatMap") return each(input, result as Iterable<unknown>);
      if (kind !== "filter") give(input, result);
      else if (result) give(input, record);
      else drop(input);
      return result;
    };
    return { kind, run: watched };
  }

  watchWriter(writer: ShuffleWriter): ShuffleWriter {
    return this.#shuffle!.watchWriter(writer);
  }

  watchShuffle(place: WatchedPlace, format: ShuffleFormat, output: MapOutput, workspace: Workspace): void {
    this.tracer?.watchShuffle(place, format, output, workspace);
    this.#shuffle!.readBack(format, output, workspace, this.written);
  }

  ending({ result }: RunReply): Narrated {
    const { block, operator } = this.request.pieces.at(-1)!;
    const totals = Object.fromEntries([...this.#places].map(([place, { total }]) => [place, total]));
    const ended = { kind: "taskEnded", totals, hasFailed: false, line: lineOf(operator.site) } as const;
    if (result.kind === "wrote") return { ...ended, say: "The task is done." };
    if (result.kind === "returned") {
      const say = `The task is done, and sends ${plural(totals[placeOf(block)] ?? 0, "record")} to the driver.`;
      return { ...ended, result: placeOf(block), say };
    }
    const culprit = result.kind === "threw" ? result.operator : undefined;
    const say =
      result.kind === "threw"
        ? `The task fails${culprit ? ` in ${culprit.label}` : ""}.`
        : "The task finds that some of its input is gone.";
    return { ...ended, hasFailed: true, line: lineOf((culprit ?? operator).site), say };
  }

  #at(place: Place): Sightings {
    if (!this.#places.has(place)) this.#places.set(place, new Sightings(place));
    return this.#places.get(place)!;
  }

  #read({ kind, block, partition, operator }: PiecePlan, seen: readonly Sighting[], count: number): void {
    const what = count > 4 ? plural(count, "record") : seen.map(({ text }) => brief(text, 30)).join(", ");
    const common = {
      place: placeOf(block),
      records: seen.map((one) => ({ ...shown(one), isInput: kind === "source" })),
      line: lineOf(operator.site),
    };
    if (kind === "source")
      return this.journal.note({ kind: "records", ...common, say: `${operator.label} reads ${what}.` });
    const whose = kind === "borrowed" ? "another executor's cache" : "the cache";
    const say = `Cache hit: partition ${partition} of ${operator.label} comes from ${whose}, with ${what}. Nothing above it runs.`;
    this.journal.note({ kind: "cacheHit", ...common, say });
  }

  #made(piece: PiecePlan & { kind: "transform" }, own: Sightings, record: unknown, index: number): void {
    const seen = own.first[index]!;
    const formats = piece.inputs.flatMap((input) => (input.kind === "wide" ? kernelOf(input.format) : []));
    // A combining shuffle does its merging as it is read.
    const rule = ruleFor(formats.includes("combiningFormat") ? "combiningFormat" : kernelOf(piece.compute));
    const inputs = piece.inputs.map((input) => this.#stretches(input));
    const origins = rule({ record, seen, index, earlier: own.first.slice(0, index) }, inputs);
    const count = origins.doubt ? "" : plural(origins.from.length, "record");
    const source = formats.length > 0 ? `${count || "records"} in the shuffle` : count;
    const isSaving = kernelOf(piece.compute) === "writingPart";
    const say = isSaving
      ? `${count || "The records"} of partition ${piece.partition} went into a file.`
      : `${piece.operator.label} gives ${brief(seen.text)}${source && `, from ${source}`}.`;
    this.journal.note({
      kind: "records",
      place: own.place,
      records: [shown(seen, origins)],
      line: lineOf(piece.operator.site),
      say,
    });
  }

  #stretches(input: InputPlan): Stretch[] {
    return input.kind === "wide"
      ? stretchesOf(this.written, input.segments)
      : input.parents.map((block) => this.#at(placeOf(block)));
  }
}
