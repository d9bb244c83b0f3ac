import type { FileMetaData, RowGroup } from "hyparquet";
import type { OutputFile } from "../../../../base/files/contract.js";
import { remote } from "../../../../core/closure/remote.js";
import { BATCH_ROWS, type ColumnBatch } from "../../../columns/batch.js";
import type { Schema } from "../../../columns/data-type.js";
import { compactBatch, concatBatches, sliceBatch } from "../../../columns/rows.js";
import type { BatchWriter, WriterFactory } from "../../file-format.js";
import { bufferOf } from "../../binary/bytes.js";
import type { WritableCodec } from "../compression.js";
import { byteWriter, metadataWriter, prepareWriting } from "../libraries.js";
import { sparkSchemaEntry } from "../spark-schema.js";
import { arrowSchemaEntries } from "./arrow-schema.js";
import { ChunkEncoder } from "./chunk-encoder.js";
import { type FileLayout, layOut } from "./layout.js";
import { shred } from "./shredding.js";

export interface ParquetOutput {
  readonly schema: Schema;
  readonly codec: WritableCodec;
  /** A row group ends at whichever of these it reaches first. The bytes are compressed bytes. */
  readonly rowGroupRows: number;
  readonly rowGroupBytes: number;
}

export const writeParquet = remote(module, (output: ParquetOutput): WriterFactory => {
  const held = { bytes: 0 };
  return (file) => new ParquetFileWriter(output, file, held);
});

const { version } = module.require("../../../../../package.json") as { version: string };
const MAGIC = Buffer.from("PAR1");
/** However many files a task has open, they hold about this much between them. */
const MAX_HELD_BYTES = 128 * 1024 * 1024;

export class ParquetFileWriter implements BatchWriter {
  private readonly layout: FileLayout;
  private readonly rowGroups: RowGroup[] = [];
  private offset = 0;
  /** Rows that wait until they fill a page. */
  private waiting: ColumnBatch[] = [];
  private waitingRows = 0;
  private encoders: ChunkEncoder[][] = [];
  private encodedRows = 0;

  constructor(
    private readonly output: ParquetOutput,
    private readonly file: Pick<OutputFile, "write">,
    /** The compressed bytes that this task's open files hold. */
    private readonly held = { bytes: 0 },
  ) {
    this.layout = layOut(output.schema);
  }

  async write(batch: ColumnBatch): Promise<void> {
    await prepareWriting();
    const { rowGroupRows, rowGroupBytes } = this.output;
    for (let start = 0; start < batch.length;) {
      const room = Math.min(2 * BATCH_ROWS, rowGroupRows - this.encodedRows - this.waitingRows);
      const part = compactBatch(sliceBatch(batch, start, start + room));
      this.waiting.push(part);
      this.waitingRows += part.length;
      start += part.length;
      const full = this.encodedRows + this.waitingRows === rowGroupRows;
      if (!full && this.waitingRows < BATCH_ROWS / 2) continue;
      this.encodePages();
      if (full || this.encodedBytes() >= rowGroupBytes || this.held.bytes >= MAX_HELD_BYTES) await this.endRowGroup();
    }
  }

  async finish(): Promise<void> {
    await prepareWriting();
    if (this.waitingRows > 0) this.encodePages();
    await this.endRowGroup();
    const footer = new (byteWriter().ByteWriter)();
    const metadata: FileMetaData = {
      version: 1,
      schema: this.layout.elements,
      num_rows: this.rowGroups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.rowGroups,
      key_value_metadata: [sparkSchemaEntry(this.output.schema), ...arrowSchemaEntries(this.output.schema)],
      created_by: `lineal version ${version} (build 0)`, // The form that parquet-java needs to trust statistics.
      metadata_length: 0,
    };
    // The writer's types come from its own copy of hyparquet, which may lack a newer type that is not used here.
    metadataWriter().writeMetadata(footer, metadata as never);
    if (this.rowGroups.length === 0) typeEmptyList(bufferOf(footer.getBytes()));
    await this.append([footer.getBytes(), MAGIC]);
  }

  private encodePages(): void {
    const { schema, codec } = this.output;
    const { columns } = this.layout;
    if (this.encodedRows === 0)
      this.encoders = columns.map((leaves) => leaves.map((leaf) => new ChunkEncoder(leaf, codec)));
    const before = this.encodedBytes();
    for (const [column, vector] of concatBatches(schema, this.waiting).columns.entries()) {
      const entries = shred(vector, schema[column]!.type, columns[column]!);
      this.encoders[column]!.forEach((encoder, leaf) => encoder.addPage(entries[leaf]!));
    }
    this.held.bytes += this.encodedBytes() - before;
    this.encodedRows += this.waitingRows;
    this.waiting = [];
    this.waitingRows = 0;
  }

  private encodedBytes(): number {
    return this.encoders.flat().reduce((sum, encoder) => sum + encoder.bytes, 0);
  }

  private async endRowGroup(): Promise<void> {
    if (this.offset === 0) await this.append([MAGIC]);
    if (this.encodedRows === 0) return;
    this.held.bytes -= this.encodedBytes();
    const start = this.offset;
    const columns: RowGroup["columns"] = [];
    for (const encoder of this.encoders.flat()) {
      const { parts, metadata } = encoder.finish(this.offset);
      columns.push({ file_offset: 0n, meta_data: metadata });
      await this.append(parts);
    }
    this.rowGroups.push({
      columns,
      num_rows: BigInt(this.encodedRows),
      total_byte_size: columns.reduce((sum, column) => sum + column.meta_data!.total_uncompressed_size, 0n),
      file_offset: BigInt(start),
      total_compressed_size: BigInt(this.offset - start),
    });
    this.encoders = [];
    this.encodedRows = 0;
  }

  private async append(parts: readonly Uint8Array[]): Promise<void> {
    const bytes = Buffer.concat(parts);
    await this.file.write(bytes);
    this.offset += bytes.length;
  }
}

/** hyparquet-writer gives the empty list of row groups no element type, which DuckDB refuses. It holds structs. */
function typeEmptyList(footer: Buffer): void {
  const noRowsThenUntypedList = Buffer.from([0x16, 0x00, 0x19, 0x00]);
  const at = footer.lastIndexOf(noRowsThenUntypedList);
  if (at >= 0) footer[at + 3] = 0x0c;
}
