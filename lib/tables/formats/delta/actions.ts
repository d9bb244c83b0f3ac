import * as t from "io-ts";
import { DataError } from "../../../base/errors/lineal-error.js";
import { readWholeText } from "../../../base/files/lines.js";
import type { FileInfo } from "../../../base/files/contract.js";
import type { DataType } from "../../columns/data-type.js";
import { parseSchema } from "../../columns/ddl.js";
import { batchToRows } from "../../columns/rows.js";
import { structType } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { locating } from "../binary/failures.js";
import { readSplit } from "../parquet/read/scan.js";

// The parts of a log's actions that bear on reading. A commit holds them as JSON, and a checkpoint as Parquet.

const optional = <C extends t.Mixed>(codec: C) => t.union([codec, t.null, t.undefined]);
const texts = t.record(t.string, t.union([t.string, t.null]));

const FileAction = t.type({
  path: t.string,
  partitionValues: optional(texts),
  deletionVector: optional(t.type({ pathOrInlineDv: t.string, offset: optional(t.number) })),
});
const Metadata = t.type({
  format: t.type({ provider: t.string }),
  schemaString: t.string,
  partitionColumns: optional(t.array(t.string)),
  configuration: optional(texts),
});
const Protocol = t.type({ minReaderVersion: t.number, readerFeatures: optional(t.array(t.string)) });
const Action = t.type({
  add: optional(FileAction),
  remove: optional(FileAction),
  metaData: optional(Metadata),
  protocol: optional(Protocol),
});

export type FileAction = t.TypeOf<typeof FileAction>;
export type Metadata = t.TypeOf<typeof Metadata>;
export type Protocol = t.TypeOf<typeof Protocol>;
export type Action = t.TypeOf<typeof Action>;

/** A checkpoint's `remove` actions are left out: they name no file that it also adds. */
const CHECKPOINT = parseSchema(`
  add STRUCT<
    path: STRING, partitionValues: MAP<STRING, STRING>, deletionVector: STRUCT<pathOrInlineDv: STRING, offset: INT>>,
  metaData STRUCT<
    format: STRUCT<provider: STRING>, schemaString: STRING, partitionColumns: ARRAY<STRING>,
    configuration: MAP<STRING, STRING>>,
  protocol STRUCT<minReaderVersion: INT, readerFeatures: ARRAY<STRING>>`);

export const CORRUPT = "CORRUPT_DELTA_LOG";

function checked(given: unknown, where: string): Action {
  const result = Action.decode(given);
  if (result._tag === "Right") return result.right;
  throw new DataError(CORRUPT, `Cannot read ${where}: an action lacks a field, or has one of the wrong type.`);
}

export async function commitActions(file: FileInfo): Promise<Action[]> {
  const lines = (await readWholeText(file, { inputBytes: 0 })).split("\n");
  const actions = lines.flatMap((line, index) => {
    const where = `line ${index + 1} of ${file.path}`;
    return line.trim() === ""
      ? []
      : [
          checked(
            locating<unknown>(CORRUPT, where, () => JSON.parse(line)),
            where,
          ),
        ];
  });
  if (actions.length > 0) return actions;
  throw new DataError(CORRUPT, `The commit ${file.path} is empty. Copy the table again.`);
}

export async function checkpointActions(file: FileInfo): Promise<Action[]> {
  // The statistics beside each path are of no use here, so they must not fail for their nanoseconds.
  const options = { binaryAsString: false, nanoseconds: "truncate" } as const;
  const scan = { schema: CHECKPOINT, columns: [...CHECKPOINT.keys()], filters: [], options, timeZone: "UTC" };
  const actions: Action[] = [];
  for await (const batch of readSplit(scan, { file, start: 0, end: file.size }, { inputBytes: 0 })) {
    for (const row of batchToRows(CHECKPOINT, batch))
      actions.push(checked(asJson(row, structType(CHECKPOINT)), file.path));
  }
  return actions;
}

/** The maps and arrays of a checkpoint hold only text. */
function asJson(value: Value, type: DataType): unknown {
  if (!Array.isArray(value) || type.kind === "array") return value;
  if (type.kind !== "struct") return Object.fromEntries(value);
  return Object.fromEntries(type.fields.map((field, i) => [field.name, asJson(value[i], field.type)]));
}
