import type { ShuffleOutput } from "../../../../core/executor/protocol.js";
import type { ShuffleFormat } from "../../../../core/lineage/node.js";
import { bucketAt, type MapOutput, type Segment } from "../../../../core/shuffle/map-output.js";
import type { ShuffleWriter } from "../../../../core/shuffle/writers.js";
import type { Workspace } from "../../../../core/storage/memory.js";
import { MAX_RECORDS, type Narrated, type Origins, type Place } from "../../protocol.js";
import { lineOf } from "../program/runtime.js";
import type { Journal } from "./journal.js";
import { exactly, haveSameKey, type Stretch } from "./origins.js";
import { brief, plural, type Sighting, type Sightings, textOf } from "./sighting.js";

/** The name under which one of Lineal's kernels or formats is exported. */
export const kernelOf = (wire: object): string | undefined => (wire as { remote?: { name: string } }).remote?.name;

/** By its path, the buckets of each map output that has been written. */
export type Written = Map<string, readonly (Stretch & Omit<Segment, "path">)[]>;

export const stretchesOf = (written: Written, segments: readonly Segment[]): Stretch[] =>
  segments.flatMap(
    ({ path, start, end }) => written.get(path)?.filter((one) => one.start >= start && one.end <= end) ?? [],
  );

/** Follows the records of one map task into its buckets. It reads the buckets back, so they are the real ones. */
export class ShuffleRecorder {
  /** What has been handed to the writer and not yet found in a bucket. */
  readonly #handed = new Map<Sighting, (revised: Narrated) => void>();
  readonly #format: string | undefined;
  readonly #line: number | undefined;

  constructor(
    private readonly output: ShuffleOutput,
    private readonly inputs: Sightings,
    private readonly outputs: Sightings,
    private readonly journal: Journal,
  ) {
    this.#format = kernelOf(output.format);
    this.#line = lineOf(output.operator.site);
  }

  get #place(): Place {
    return this.outputs.place;
  }

  get #combines(): boolean {
    return this.#format === "combiningFormat";
  }

  watchWriter(writer: ShuffleWriter): ShuffleWriter {
    let count = 0;
    return {
      add: (key, value) => {
        writer.add(key, value);
        const input = this.inputs.first[count++];
        if (input) this.#hand(input, brief(textOf(key)));
      },
      detachStrings: () => writer.detachStrings(),
      finish: () => writer.finish(),
    };
  }

  #hand(input: Sighting, key: string): void {
    const held = { kind: "held", place: this.#place, key, record: input.id, line: this.#line } as const;
    const text = brief(input.text);
    if (!this.#combines)
      return void this.#handed.set(input, this.journal.reserve({ ...held, say: `${text} is handed to the shuffle.` }));
    const isFirst = ![...this.#handed.keys()].some((other) => haveSameKey(other, input));
    const say = isFirst
      ? `${text} is this task's first record with the key ${key}. It waits in memory.`
      : `${text} is combined with the earlier value of ${key}, in memory, before the shuffle.`;
    this.journal.note({ ...held, say });
    this.#handed.set(input, () => undefined);
  }

  readBack(format: ShuffleFormat, output: MapOutput, workspace: Workspace, written: Written): void {
    const { path, offsets } = output;
    const buckets = Array.from({ length: offsets.length - 1 }, (_, i) => {
      const [start, end, bucket] = [offsets[i]!, offsets[i + 1]!, bucketAt(output, i)];
      const stretch = { start, end, first: [] as Sighting[], total: 0 };
      for (const batch of end > start ? format.read([{ path, start, end }], workspace) : []) {
        for (const record of batch) {
          // Each bucket has its share of the room, so that the last ones are not left empty.
          const seen = stretch.total++ < MAX_RECORDS / (offsets.length - 1) || this.inputs.total <= MAX_RECORDS;
          const sighting = seen ? this.outputs.see(record, this.outputs.first.length) : undefined;
          if (sighting) this.#arrived((stretch.first[stretch.first.length] = sighting), bucket);
        }
      }
      return stretch;
    });
    this.outputs.total = buckets.reduce((sum, { total }) => sum + total, 0);
    written.set(path, buckets);
  }

  #arrived(sighting: Sighting, bucket: number): void {
    const text = brief(sighting.text);
    const step = (origins: Origins, say: string): Narrated => ({
      kind: "records",
      place: this.#place,
      records: [{ id: sighting.id, text, bucket, ...origins }],
      line: this.#line,
      say,
    });
    // A routed shuffle is handed pairs of a bucket and a value, and stores only the value.
    const isRouted = this.#format === "routedFormat";
    const inputs = [...this.#handed.keys()].filter((input) =>
      isRouted ? input.pair?.key === bucket : haveSameKey(input, sighting),
    );
    if (this.#combines) {
      const isWhole = this.inputs.total <= MAX_RECORDS;
      const origins = { ...exactly(...inputs), doubt: isWhole ? undefined : ("partial" as const) };
      const count = isWhole && inputs.length > 1 ? `, which stands for ${plural(inputs.length, "record")},` : "";
      return this.journal.note(step(origins, `${text}${count} is written to bucket ${bucket}.`));
    }
    // Each bucket keeps the order of arrival, so this is the earliest that is left.
    const [input] = inputs;
    const why =
      isRouted || !sighting.pair ? "" : `, like every record with the key ${brief(textOf(sighting.pair.key))}`;
    const arrival = step(exactly(input), `${text} goes to bucket ${bucket}${why}.`);
    if (!input) return this.journal.note(arrival);
    this.#handed.get(input)!(arrival);
    this.#handed.delete(input);
  }
}
