import { DataError, IOError, UsageError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { fileSystemFor, isOnWeb } from "../../../base/files/file-system.js";
import type { Context } from "../../../core/rdd/context.js";
import type { Field, Schema } from "../../columns/data-type.js";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { positionOf } from "../binary/evolution.js";
import { count, type Options } from "../options.js";
import { parquetFormat } from "../parquet/parquet-format.js";
import type { TableSource } from "../table-source.js";
import { fileSource } from "../table/file-source.js";
import type { ColumnOrigin } from "../table/scan-task.js";
import { TABLE_READ_OPTIONS } from "../table/shared-options.js";
import type { FileAction } from "./actions.js";
import { unsupported } from "./protocol.js";
import { namingOf, storedAs } from "./schema.js";
import { type Snapshot, snapshotOf } from "./snapshot.js";

const OPTIONS = { versionAsOf: count(0), timeZone: TABLE_READ_OPTIONS.timeZone };

/** A Delta Lake table. Its log, and not its folders, says which files count and what their partition values are. */
export async function openDelta(
  context: Context,
  paths: readonly string[],
  given: Options,
  wanted: Schema | undefined,
): Promise<TableSource> {
  const [{ versionAsOf, timeZone = "UTC" }, options] = given.take(OPTIONS);
  const [path] = paths;
  if (path === undefined || paths.length > 1 || isOnWeb(path)) {
    const message = "A Delta table is one folder, on a disk or in an object store. To read several, use unionByName.";
    throw new UsageError("INVALID_PATH", message);
  }
  const root = fileSystemFor(path).resolve(path);
  if ((await fileSystemFor(root).stat(root)) === undefined) {
    throw new IOError("PATH_NOT_FOUND", `There is no folder ${root}. Check the path and the working folder.`);
  }
  const snapshot = await snapshotOf(root, versionAsOf);
  const naming = namingOf(root, snapshot.metadata);
  const partitionColumns = (snapshot.metadata.partitionColumns ?? []).map((name) => positionOf(name, naming.logical));
  const lacking = partitionColumns
    .flatMap((i) => naming.logical[i] ?? [])
    .filter(({ name }) => positionOf(name, wanted ?? []) < 0);
  const schema = wanted ? [...wanted, ...lacking] : naming.logical;

  const inLog: Field[] = [];
  const inFiles: Field[] = [];
  const origins = schema.map((column): ColumnOrigin => {
    const stored = storedAs(column, naming);
    return partitionColumns.includes(positionOf(column.name, naming.logical))
      ? { kind: "folder", index: inLog.push(stored) - 1, type: column.type }
      : { kind: "file", index: inFiles.push(stored) - 1 };
  });
  const files = await dataFiles(root, snapshot);
  const readers = inLog.map((column) => partitionReader(root, column, timeZoneNamed(timeZone)));
  const values = new Map(files.map(({ path }, i) => [path, readers.map((read) => read(snapshot.files[i]!))]));
  const opened = await parquetFormat.open({ context, files, options, schema: inFiles, timeZone, partitions: [] });
  const description = `delta ${path}, version ${snapshot.version}`;
  return fileSource(context, {
    description,
    schema,
    origins,
    files,
    opened,
    valuesOf: (file) => values.get(file.path)!,
  });
}

async function dataFiles(root: string, { files, version }: Snapshot): Promise<FileInfo[]> {
  const system = fileSystemFor(root);
  const listed = new Map((await system.list(root)).map((file) => [file.path, file]));
  const found: FileInfo[] = [];
  for (const action of files) {
    const path = system.resolve(`${root}/${action.path}`);
    const file = listed.get(path) ?? (await system.stat(path));
    if (typeof file !== "object") {
      const problem = `Version ${version} of the Delta table ${root} needs ${action.path}, which is gone`;
      throw new IOError("PATH_NOT_FOUND", `${problem}. VACUUM removes the files of old versions, so try a later one.`);
    }
    found.push(file);
  }
  return found;
}

function partitionReader(root: string, { name, type, nullable }: Field, zone: TimeZone): (file: FileAction) => Value {
  // Writers disagree on how to spell bytes.
  if (type.kind === "binary") throw unsupported(root, `a partition column of type binary ("${name}")`);
  const parse = parserFor(type, zone);
  return ({ path, partitionValues }) => {
    const text = Object.entries(partitionValues ?? {}).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
    const value = text ? parse(text) : null; // Delta takes empty text for null.
    if (value !== undefined && (value !== null || nullable)) return value;
    const problem = `The log of ${root} gives ${JSON.stringify(text)} for "${name}" in ${path}`;
    throw new DataError("INVALID_PARTITION_VALUE", `${problem}, which must be ${typeName(type)}.`);
  };
}
