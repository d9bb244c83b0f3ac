import type { FileInfo } from "../../../base/files/contract.js";
import type { Context } from "../../../core/rdd/context.js";
import type { Schema } from "../../columns/data-type.js";
import { pandasColumns } from "../binary/pandas-metadata.js";
import { mergedSchema } from "../binary/stored-columns.js";
import { TIME_OPTIONS } from "../binary/times.js";
import type { FileFormat } from "../file-format.js";
import { count, flag, oneOf } from "../options.js";
import { canCompress, type WritableCodec } from "./compression.js";
import { estimateTable, type SampledFile } from "./read/estimates.js";
import { decoding, pandasFileOf, readFooter } from "./read/footer.js";
import type { TypeOptions } from "./read/leaf-types.js";
import { scanParquet } from "./read/scan.js";
import { rowShape } from "./read/shape.js";
import { writeParquet } from "./write/file-writer.js";
import { layOut } from "./write/layout.js";

const READ_OPTIONS = { mergeSchema: flag, binaryAsString: flag, ...TIME_OPTIONS };

const WRITE_OPTIONS = {
  compression: oneOf("snappy", "gzip", "brotli", "zstd", "none", "uncompressed"),
  rowGroupRows: count(1),
  "parquet.block.size": count(1),
};

const CODECS = {
  snappy: ["SNAPPY", ".snappy"],
  gzip: ["GZIP", ".gz"],
  brotli: ["BROTLI", ".br"],
  zstd: ["ZSTD", ".zstd"],
  none: ["UNCOMPRESSED", ""],
  uncompressed: ["UNCOMPRESSED", ""],
} as const satisfies Record<string, readonly [WritableCodec, string]>;

export const parquetFormat: FileFormat = {
  async open({ context, files, options: given, schema: wanted, timeZone }) {
    const { mergeSchema = true, binaryAsString = false, ...times } = given.decode(READ_OPTIONS);
    const options = { binaryAsString, ...times };
    const found = await survey(context, wanted === undefined && mergeSchema ? files : files.slice(0, 1), options);
    const schema = wanted ?? found.schema;
    return {
      schema,
      expansion: found.expansion,
      statistics: () => estimateTable(found.sample, schema, Math.round(found.rowsPerByte * sizeOf(files))),
      selects: true,
      reader: ({ columns, filters, kept }) => scanParquet({ columns, filters, kept, schema, options, timeZone }),
    };
  },

  prepareWrite({ schema, options }) {
    const decoded = options.decode(WRITE_OPTIONS);
    const { compression = "snappy", rowGroupRows = 2 ** 20, "parquet.block.size": rowGroupBytes = 2 ** 26 } = decoded;
    const [codec, infix] = CODECS[compression];
    if (!canCompress(codec)) throw options.invalid("compression", `can be "${compression}" only from Node 22.15 on`);
    layOut(schema);
    return {
      extension: `${infix}.parquet`,
      writer: writeParquet({ schema, codec, rowGroupRows, rowGroupBytes }),
    };
  },
};

const sizeOf = (files: readonly FileInfo[]): number => files.reduce((sum, file) => sum + file.size, 0);

/** About this many footers are kept for estimates. */
const SAMPLED_FILES = 16;

/** Reads footers for the schema that holds all their files' columns, and for the size of their rows in memory. */
async function survey(
  context: Context,
  files: readonly FileInfo[],
  options: TypeOptions,
): Promise<{ schema: Schema; expansion: number; rowsPerByte: number; sample: SampledFile[] }> {
  let [expanded, rows] = [1, 0];
  const step = Math.ceil(files.length / SAMPLED_FILES);
  const sample = new Map<FileInfo, SampledFile | undefined>(
    files.filter((_, i) => i % step === 0 || i === files.length - 1).map((file) => [file, undefined]),
  );
  const withIndex = pandasColumns(context);
  const schema = await mergedSchema(files, async (file) => {
    const footer = await readFooter(file);
    const { metadata } = footer;
    const row = decoding(file, "the schema", () => rowShape(metadata, options));
    const { fields } = row;
    if (sample.has(file)) sample.set(file, { footer, row });
    rows += Number(metadata.num_rows);
    for (const { meta_data: chunk } of metadata.row_groups.flatMap((group) => group.columns)) {
      if (chunk) expanded += Math.max(Number(chunk.total_uncompressed_size), 8 * Number(chunk.num_values));
    }
    return withIndex(fields, await pandasFileOf(file, footer, fields));
  });
  const stored = Math.max(1, sizeOf(files));
  const sampled = [...sample.values()].filter((file) => file !== undefined);
  return { schema, expansion: expanded / stored, rowsPerByte: rows / stored, sample: sampled };
}
