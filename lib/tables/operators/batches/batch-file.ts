import { FrameWriter, readFrames } from "../../../core/storage/frame-file.js";
import type { Workspace } from "../../../core/storage/memory.js";
import { estimateSize } from "../../../core/storage/size.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { compactBatch } from "../../columns/rows.js";

/** Roughly what holding a batch costs. A dictionary counts only for as many entries as the batch has rows. */
export function batchBytes({ length, columns }: ColumnBatch): number {
  let bytes = 0;
  for (const { values, valid, dictionary } of columns) {
    bytes += estimateSize(values) + (valid?.length ?? 0);
    if (dictionary?.length) bytes += estimateSize(dictionary) * Math.min(1, length / dictionary.length);
  }
  return bytes;
}

/** Batches spilled to one of the task's temporary files. */
export class BatchFile implements Iterable<ColumnBatch> {
  rows = 0;
  private writer: FrameWriter | undefined;
  private readonly offsets = [0];

  constructor(private readonly workspace: Workspace) {}

  static of(workspace: Workspace, batches: Iterable<ColumnBatch>): BatchFile {
    const file = new BatchFile(workspace);
    for (const batch of batches) file.append(batch);
    file.writer?.close();
    return file;
  }

  append(batch: ColumnBatch): void {
    if (batch.length === 0) return;
    this.writer ??= new FrameWriter(this.workspace.tempFile());
    this.writer.write([compactBatch(batch)]);
    this.workspace.spilledBytes += this.writer.bytes - this.offsets.at(-1)!;
    this.offsets.push(this.writer.bytes);
    this.rows += batch.length;
  }

  at(index: number): ColumnBatch {
    const [batch] = this.read(index, index + 1);
    return batch!;
  }

  [Symbol.iterator](): Iterator<ColumnBatch> {
    return this.read(0, this.offsets.length - 1);
  }

  remove(): void {
    if (this.writer) this.workspace.removeFile(this.writer.path);
  }

  private *read(from: number, to: number): Generator<ColumnBatch> {
    if (this.writer === undefined) return;
    this.writer.close();
    for (const records of readFrames(this.writer.path, this.offsets[from], this.offsets[to])) {
      yield* records as ColumnBatch[]; // As written.
    }
  }
}
