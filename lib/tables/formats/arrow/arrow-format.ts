import type { FileInfo } from "../../../base/files/contract.js";
import type { Schema } from "../../columns/data-type.js";
import { field } from "../../columns/types.js";
import { located, locating } from "../binary/failures.js";
import { pandasColumns } from "../binary/pandas-metadata.js";
import { mergedSchema } from "../binary/stored-columns.js";
import { TIME_OPTIONS, type TimeOptions } from "../binary/times.js";
import type { FileFormat } from "../file-format.js";
import { flag } from "../options.js";
import { columnOf } from "./read/columns.js";
import { openIpc, pandasFileOf } from "./read/messages.js";
import { CORRUPT, scanArrow } from "./read/scan.js";
import { writeArrow } from "./write/ipc-writer.js";

/** Arrow IPC, as a file (which is also Feather V2) or as a stream. */
export const arrowFormat: FileFormat = {
  async open({ context, files, options: given, schema: wanted, timeZone }) {
    const { mergeSchema = true, ...options } = given.decode({ mergeSchema: flag, ...TIME_OPTIONS });
    const surveyed = mergeSchema ? files : files.slice(0, 1);
    const withIndex = pandasColumns(context);
    const schema = wanted ?? (await mergedSchema(surveyed, (file) => schemaOf(file, options, withIndex)));
    return {
      schema,
      expansion: 1.5,
      reader: ({ columns }) =>
        scanArrow({ fields: columns.map((column) => schema[column]!), schema, options, timeZone }),
    };
  },

  prepareWrite({ schema, options }) {
    const { stream = false } = options.decode({ stream: flag });
    return { extension: stream ? ".arrows" : ".arrow", writer: writeArrow(schema, stream ? "stream" : "file") };
  },
};

async function schemaOf(
  file: FileInfo,
  options: TimeOptions,
  withIndex: ReturnType<typeof pandasColumns>,
): Promise<Schema> {
  try {
    const ipc = await openIpc(file);
    const stored = ipc.fields.map((one) =>
      locating(CORRUPT, `the column "${one.name}" of ${file.path}`, () => field(one.name, columnOf(one, options).type)),
    );
    return withIndex(stored, await pandasFileOf(file, ipc));
  } catch (cause) {
    throw located(CORRUPT, file.path, cause);
  }
}
