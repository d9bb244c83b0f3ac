import { canWriteZstd } from "../../../base/files/compression/output.js";
import type { FileInfo } from "../../../base/files/contract.js";
import type { Schema } from "../../columns/data-type.js";
import { field } from "../../columns/types.js";
import { located } from "../binary/failures.js";
import { mergedSchema } from "../binary/stored-columns.js";
import { TIME_OPTIONS, type TimeOptions } from "../binary/times.js";
import type { FileFormat } from "../file-format.js";
import { flag, oneOf } from "../options.js";
import { readHeader } from "./container.js";
import { CORRUPT, scanAvro } from "./scan.js";
import { columnOf } from "./values.js";
import { writeAvro } from "./writer.js";
import { writtenSchema } from "./written-schema.js";

const CODECS = {
  snappy: "snappy",
  deflate: "deflate",
  zstd: "zstandard",
  zstandard: "zstandard",
  none: "null",
  uncompressed: "null",
} as const;

const WRITE_OPTIONS = { compression: oneOf(...(Object.keys(CODECS) as (keyof typeof CODECS)[])) };

/** Avro container files. */
export const avroFormat: FileFormat = {
  async open({ files, options: given, schema: wanted, timeZone }) {
    const { mergeSchema = true, ...options } = given.decode({ mergeSchema: flag, ...TIME_OPTIONS });
    const surveyed = mergeSchema ? files : files.slice(0, 1);
    const schema = wanted ?? (await mergedSchema(surveyed, (file) => schemaOf(file, options)));
    return {
      schema,
      expansion: 4,
      reader: ({ columns }) =>
        scanAvro({ fields: columns.map((column) => schema[column]!), schema, options, timeZone }),
    };
  },

  prepareWrite({ context, schema, options }) {
    // Deflate is the one codec that every Avro reader must have.
    const { compression = "deflate" } = options.decode(WRITE_OPTIONS);
    if (CODECS[compression] === "zstandard" && !canWriteZstd()) {
      throw options.invalid("compression", `can be "${compression}" only from Node 22.15 on`);
    }
    const { json, renamed } = writtenSchema(schema);
    if (renamed.size > 0) {
      const changes = Array.from(renamed, ([name, allowed]) => `"${name}" as ${allowed}`).join(", ");
      const message = `Avro allows only letters, digits and _ in a name, so programs other than Lineal will see ${changes}.`;
      context?.warn("COLUMNS_RENAMED", message);
    }
    return { extension: ".avro", writer: writeAvro(schema, json, CODECS[compression]) };
  },
};

async function schemaOf(file: FileInfo, options: TimeOptions): Promise<Schema> {
  try {
    return (await readHeader(file)).fields.map(({ name, type }) => field(name, columnOf(type, options).type));
  } catch (cause) {
    throw located(CORRUPT, file.path, cause);
  }
}
