import { dirname } from "node:path";
import { DataError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import type { ListedFile } from "../../../base/files/listing.js";
import { mapInSteps, pace, runPaced, type Steps } from "../../../base/files/pacing.js";
import type { DataType, Field, Schema } from "../../columns/data-type.js";
import { comparatorFor } from "../../columns/ordering.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { field } from "../../columns/types.js";
import { parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { mayBeKey } from "../key-filter.js";
import type { SourceFilter } from "../table-source.js";
import { type Descriptor, readDescriptor } from "./descriptor.js";
import { isPlaceholder, partitionPairs, sameName } from "./partition-names.js";
import { isNullWord, partitionType, type Spelled } from "./partition-types.js";

export interface Partitioning {
  readonly schema: Schema;
  /** The values of those columns, for each file in turn. */
  readonly values: readonly (readonly Value[])[];
}

/** Files that lie side by side. */
interface Folder {
  readonly first: ListedFile;
  files: number;
}

const DESCRIPTORS_AT_ONCE = 16;

/** Reads columns out of `name=value` folders. Their types come from `given`, or else from the table's descriptors. */
export async function discoverPartitions(
  files: readonly ListedFile[],
  given: Schema,
  zone: TimeZone,
): Promise<Partitioning> {
  const [first] = files;
  const isEmpty = first !== undefined && isPlaceholder(first.file.path);
  const folders = await runPaced(foldersOf(files));
  const isPartitioned = isEmpty || partitionPairs(first?.folders ?? []).length > 0;
  const descriptors = await readDescriptors(isPartitioned ? folders : []);
  if (!isEmpty || partitionPairs(first.folders).length > 0)
    return runPaced(discover(folders, descriptors, given, zone));
  const recorded = descriptors.get(first.descriptors[0]?.path ?? "")?.columns ?? [];
  const schema = recorded.map((column) => given.find(({ name }) => sameName(name, column.name)) ?? column);
  return { schema, values: files.map(() => schema.map(() => null)) };
}

function* foldersOf(files: readonly ListedFile[]): Steps<Folder[]> {
  const folders: Folder[] = [];
  for (const listed of files) {
    const { path } = listed.file;
    const last = folders.at(-1);
    const isBeside =
      last?.first.folders.length === listed.folders.length && dirname(last.first.file.path) === dirname(path);
    if (isBeside) last.files++;
    else folders.push({ first: listed, files: 1 });
    yield;
  }
  return folders;
}

async function readDescriptors(folders: readonly Folder[]): Promise<Map<string, Descriptor>> {
  const lists = new Set(folders.map(({ first }) => first.descriptors));
  const files = [...new Map([...lists].flat().map((file): [string, FileInfo] => [file.path, file])).values()];
  const descriptors = new Map<string, Descriptor>();
  while (files.length > 0) {
    for (const each of await Promise.all(files.splice(0, DESCRIPTORS_AT_ONCE).map(readDescriptor))) {
      descriptors.set(each.path, each);
    }
    await pace();
  }
  return descriptors;
}

function* discover(
  folders: readonly Folder[],
  descriptors: ReadonlyMap<string, Descriptor>,
  given: Schema,
  sessionZone: TimeZone,
): Steps<Partitioning> {
  const names = partitionPairs(folders[0]?.first.folders ?? []).map(([name]) => name);
  const rows = yield* mapInSteps(folders, ({ first }) => {
    const pairs = partitionPairs(first.folders);
    if (pairs.length !== names.length || pairs.some(([name], i) => !sameName(name, names[i]!))) {
      throw new DataError(
        "CONFLICTING_PARTITIONS",
        `${folders[0]!.first.file.path} and ${first.file.path} lie in folders of different partition columns. Read them ` +
          `separately, or set the option "recursiveFileLookup" to ignore the folders' names.`,
      );
    }
    const above = first.descriptors.flatMap(({ path }) => descriptors.get(path) ?? []);
    return pairs.map(([name, text]): Spelled | null =>
      text === null ? null : { text, zone: zoneOf(name, above) ?? sessionZone },
    );
  });

  const schema: Field[] = [];
  for (const [column, name] of names.entries()) {
    const known = given.find((each) => sameName(each.name, name));
    const recorded = [...descriptors.values()].flatMap(({ columns }) =>
      columns.filter((each) => sameName(each.name, name)),
    );
    const types = [...new Map(recorded.map(({ type }) => [typeName(type), type])).values()];
    const spelled = yield* mapInSteps(rows, (row) => row[column] ?? undefined);
    schema.push(known ?? field(name, yield* partitionType(spelled, types)));
  }

  const values: Value[][] = [];
  for (const [index, { first, files }] of folders.entries()) {
    const row = rows[index]!.map((spelled, column) => valueOf(spelled, schema[column]!, first.file.path));
    for (let i = 0; i < files; i++) values.push(row);
    yield;
  }
  return { schema, values };
}

/** The zone that the nearest descriptors give for a column of timestamps. */
function zoneOf(column: string, descriptors: readonly Descriptor[]): TimeZone | undefined {
  const [nearest, ...others] = descriptors.filter(({ columns }) =>
    columns.some(({ name, type }) => type.kind === "timestamp" && sameName(name, column)),
  );
  const rival = others.find(
    ({ path, zone }) => dirname(path) === dirname(nearest!.path) && zone?.id !== nearest!.zone?.id,
  );
  if (rival === undefined) return nearest?.zone;
  throw new DataError(
    "CONFLICTING_PARTITIONS",
    `${nearest!.path} and ${rival.path} give different time zones for the folders of "${column}". Remove the one that is wrong.`,
  );
}

function valueOf(spelled: Spelled | null, { name, type, nullable }: Field, path: string): Value {
  const isNull = spelled === null || (type.kind !== "string" && isNullWord(spelled.text));
  const value = isNull ? null : parserFor(type, spelled.zone)(spelled.text);
  if (value !== undefined && (value !== null || nullable)) return value;
  const message = `The folder of ${path} gives ${JSON.stringify(spelled?.text ?? null)} for "${name}", which must be ${typeName(type)}.`;
  throw new DataError("INVALID_PARTITION_VALUE", `${message} Change that column's type in the schema.`);
}

/** Whether rows with this value in the filter's column can pass it. */
export function passes(filter: SourceFilter, type: DataType, value: Value): boolean {
  if (filter.kind === "isNull") return value === null;
  if (value === null) return false;
  const compare = comparatorFor(type);
  switch (filter.kind) {
    case "keys":
      return mayBeKey(filter.keys, value);
    case "in":
      return filter.values.some((candidate) => compare(value, candidate) === 0);
    case "=":
      return compare(value, filter.value) === 0;
    case "<":
      return compare(value, filter.value) < 0;
    case "<=":
      return compare(value, filter.value) <= 0;
    case ">":
      return compare(value, filter.value) > 0;
    case ">=":
      return compare(value, filter.value) >= 0;
    default:
      return true;
  }
}
