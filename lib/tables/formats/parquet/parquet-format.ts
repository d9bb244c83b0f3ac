import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import type { Schema } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { schemasEqual } from "../../columns/types.js";
import type { FileFormat } from "../file-format.js";
import { count, flag, oneOf } from "../options.js";
import { canCompress, type WritableCodec } from "./compression.js";
import { mergeFields } from "../binary/evolution.js";
import { decoding, readFooter } from "./read/footer.js";
import type { TypeOptions } from "./read/leaf-types.js";
import { scanParquet } from "./read/scan.js";
import { rowShape } from "./read/shape.js";
import { writeParquet } from "./write/file-writer.js";
import { layOut } from "./write/layout.js";

const READ_OPTIONS = { mergeSchema: flag, binaryAsString: flag, nanoseconds: oneOf("exact", "truncate", "long") };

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

const FOOTERS_AT_ONCE = 16;

export const parquetFormat: FileFormat = {
  async open({ files, options: given, schema: wanted, timeZone }) {
    const { mergeSchema = true, binaryAsString = false, nanoseconds = "exact" } = given.decode(READ_OPTIONS);
    const options = { binaryAsString, nanoseconds };
    const found = await survey(wanted === undefined && mergeSchema ? files : files.slice(0, 1), options);
    const schema = wanted ?? found.schema;
    return {
      schema,
      expansion: found.expansion,
      reader: ({ columns, filters }) => scanParquet({ columns, filters, schema, options, timeZone }),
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

/** Reads footers for the schema that holds all their files' columns, and for the size of their rows in memory. */
async function survey(
  files: readonly FileInfo[],
  options: TypeOptions,
): Promise<{ schema: Schema; expansion: number }> {
  let schema: Schema = [];
  let [stored, expanded] = [1, 1];
  for (let first = 0; first < files.length; first += FOOTERS_AT_ONCE) {
    const some = files.slice(first, first + FOOTERS_AT_ONCE);
    for (const [i, { metadata }] of (await Promise.all(some.map(readFooter))).entries()) {
      const file = some[i]!;
      schema = mergeFile(schema, decoding(file, "the schema", () => rowShape(metadata, options)).fields, file);
      stored += file.size;
      for (const { meta_data: chunk } of metadata.row_groups.flatMap((group) => group.columns)) {
        if (chunk) expanded += Math.max(Number(chunk.total_uncompressed_size), 8 * Number(chunk.num_values));
      }
    }
  }
  return { schema, expansion: expanded / stored };
}

function mergeFile(schema: Schema, fields: Schema, file: FileInfo): Schema {
  const merged = schemasEqual(schema, fields) ? schema : mergeFields(schema, fields);
  if (!("conflict" in merged)) return merged;
  throw new AnalysisError(
    "CANNOT_MERGE_SCHEMAS",
    `The column "${merged.conflict}" is ${typeName(merged.later)} in ${file.path}, but ${typeName(merged.earlier)} in ` +
      `the files before it. Give a schema, or read the files apart, cast the column and use unionByName.`,
  );
}
