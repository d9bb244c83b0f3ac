import { createOutputFile } from "../../../base/files/commit.js";
import { COMPRESSED_EXTENSIONS, type OutputCompression } from "../../../base/files/compression/output.js";
import type { OutputFile, StagedFile, Staging } from "../../../base/files/contract.js";
import { remote } from "../../../core/closure/remote.js";
import { type Batches, drain } from "../../../core/lineage/batches.js";
import type { Task } from "../../../core/lineage/task.js";
import { SpillBuffer } from "../../../core/storage/spill-buffer.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Field } from "../../columns/data-type.js";
import { gatherBatch } from "../../columns/gather.js";
import { compactBatch, sliceBatch } from "../../columns/rows.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import type { Value } from "../../columns/value.js";
import { valueAt } from "../../columns/vector.js";
import type { BatchWriter, WriterFactory } from "../file-format.js";
import { partitionFolder } from "./partition-names.js";
import { keyOf, spellerFor } from "./partition-types.js";

export interface WritePlan {
  readonly staging: Staging;
  readonly extension: string;
  readonly compression: OutputCompression | undefined;
  readonly maxRows: number;
  readonly timeZone: string;
  /** The positions of the columns that go into the files. */
  readonly stored: readonly number[];
  readonly partitionBy: readonly (Field & { readonly column: number })[];
}

/** Rows that belong in one folder, whose path is empty or ends in a slash. */
type Group = readonly [folder: string, rows: ColumnBatch];

const MAX_OPEN_FILES = 64;
const OVERFLOW_BUCKETS = 32;

/** Writes one partition, and gives the files that it staged. */
export const writePartition = remote(
  module,
  (plan: WritePlan, createWriter: WriterFactory) =>
    async (inputs: readonly { open(): Promise<Batches<ColumnBatch>> }[], task: Task): Promise<StagedFile[][]> => {
      const split = groupsByFolder(plan);
      return withFiles(new TaskFiles(plan, createWriter, task), async (files) =>
        writeGroups(files, task, await inputs[0]!.open(), split),
      );
    },
);

/** Writes a file with no rows, so that an empty table still has its columns. */
export const writeEmptyFile = remote(
  module,
  (plan: WritePlan, createWriter: WriterFactory) =>
    (_split: null, task: Task): Promise<StagedFile[][]> =>
      withFiles(new TaskFiles(plan, createWriter, task), async (files) => {
        await files.open("");
        await files.closeAll();
      }),
);

async function withFiles(files: TaskFiles, write: (files: TaskFiles) => Promise<void>): Promise<StagedFile[][]> {
  try {
    await write(files);
    return [files.staged];
  } finally {
    await files.discardOpen();
  }
}

/**
 * The first folders to appear are written at once. The rest are dealt into buckets that may spill, and each bucket is
 * then written in the same way. So every folder gets one file a task, with its rows in order, however many there are.
 */
async function writeGroups<T>(
  files: TaskFiles,
  task: Task,
  input: Batches<T>,
  groupsOf: (record: T) => Iterable<Group>,
): Promise<void> {
  const direct = new Set<string>();
  const bucketOf = new Map<string, number>();
  const buckets: SpillBuffer<Group>[] = [];
  await drain(input, task.signal, async (records) => {
    for (const record of records) {
      for (const [folder, rows] of groupsOf(record)) {
        if (direct.size < MAX_OPEN_FILES) direct.add(folder);
        if (direct.has(folder)) {
          await files.write(folder, rows);
          continue;
        }
        if (!bucketOf.has(folder)) bucketOf.set(folder, bucketOf.size % OVERFLOW_BUCKETS);
        (buckets[bucketOf.get(folder)!] ??= new SpillBuffer(task.workspace)).append([[folder, compactBatch(rows)]]);
      }
    }
  });
  await files.closeAll();
  for (const bucket of buckets) {
    await writeGroups(files, task, bucket.batches(), (group) => [group]);
    bucket.close();
  }
}

function groupsByFolder({ stored, partitionBy, timeZone }: WritePlan): (batch: ColumnBatch) => Iterable<Group> {
  const formats = partitionBy.map(({ type }) => spellerFor(type, timeZoneNamed(timeZone)));
  return function* (batch) {
    if (batch.length === 0) return;
    const data = { length: batch.length, columns: stored.map((column) => batch.columns[column]!) };
    let groups: [folder: string, rows: number[] | undefined][] = [["", undefined]];
    partitionBy.forEach(({ name, type, column }, level) => {
      groups = groups.flatMap(([folder, rows]) => {
        const byValue = new Map<Value, number[]>();
        for (let i = 0; i < (rows ?? batch).length; i++) {
          const row = rows ? rows[i]! : i;
          const key = keyOf(valueAt(batch.columns[column]!, type, row));
          if (byValue.get(key)?.push(row) === undefined) byValue.set(key, [row]);
        }
        return Array.from(byValue.values(), (members): [string, number[]] => {
          const value = valueAt(batch.columns[column]!, type, members[0]!);
          return [`${folder}${partitionFolder(name, value === null ? null : formats[level]!(value))}/`, members];
        });
      });
    });
    for (const [folder, rows] of groups) yield [folder, groups.length === 1 ? data : gatherBatch(data, rows!)];
  };
}

interface OpenOutput {
  readonly file: OutputFile;
  writer?: BatchWriter;
  rows: number;
}

/** The files of one task attempt: at most one open in each folder. */
class TaskFiles {
  readonly staged: StagedFile[] = [];
  private readonly outputs = new Map<string, OpenOutput>();
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly plan: WritePlan,
    private readonly createWriter: WriterFactory,
    private readonly task: Task,
  ) {}

  async write(folder: string, batch: ColumnBatch): Promise<void> {
    for (let start = 0; start < batch.length;) {
      const output = this.outputs.get(folder) ?? (await this.open(folder));
      const length = Math.min(batch.length - start, this.plan.maxRows - output.rows);
      await output.writer!.write(length === batch.length ? batch : sliceBatch(batch, start, start + length));
      start += length;
      output.rows += length;
      if (output.rows === this.plan.maxRows) await this.close(folder);
    }
  }

  async open(folder: string): Promise<OpenOutput> {
    const { staging, extension, compression } = this.plan;
    const count = this.counts.get(folder) ?? 0;
    this.counts.set(folder, count + 1);
    const digits = (value: number): string => String(value).padStart(5, "0");
    const ending = extension + (compression ? COMPRESSED_EXTENSIONS[compression] : "");
    const name = `part-${digits(this.task.partitionId)}-${staging.id}-c${digits(count)}${ending}`;
    const output: OpenOutput = { file: await createOutputFile(staging, folder + name, { compression }), rows: 0 };
    this.outputs.set(folder, output);
    output.writer = this.createWriter(output.file, this.task);
    return output;
  }

  async closeAll(): Promise<void> {
    for (const folder of this.outputs.keys()) await this.close(folder);
  }

  async discardOpen(): Promise<void> {
    for (const { file } of this.outputs.values()) await file.discard();
  }

  private async close(folder: string): Promise<void> {
    const { file, writer } = this.outputs.get(folder)!;
    await writer!.finish();
    this.staged.push(await file.close());
    this.outputs.delete(folder);
  }
}
