import { DataError } from "../../../base/errors/lineal-error.js";
import type { ListedFile } from "../../../base/files/listing.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { comparatorFor } from "../../columns/ordering.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { DATE, DOUBLE, field, INT, LONG, STRING, TIMESTAMP } from "../../columns/types.js";
import { formatterFor, parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import type { SourceFilter } from "../table-source.js";
import { parsePartitionFolder } from "./partition-names.js";

export interface Partitioning {
  readonly schema: Schema;
  /** The values of those columns, by file path. */
  readonly values: ReadonlyMap<string, readonly Value[]>;
}

const pairsOf = (folders: readonly string[]): (readonly [string, string | null])[] =>
  folders.map(parsePartitionFolder).filter((pair) => pair !== undefined);

export const partitionNames = (folders: readonly string[]): string[] => pairsOf(folders).map(([name]) => name);

/** Reads columns out of `name=value` folders. Their types come from `given` where it has them. */
export function discoverPartitions(files: readonly ListedFile[], given: Schema, zone: TimeZone): Partitioning {
  const names = partitionNames(files[0]?.folders ?? []);
  const texts = files.map(({ file, folders }) => {
    const pairs = pairsOf(folders);
    if (pairs.length === names.length && pairs.every(([name], i) => sameName(name, names[i]!))) {
      return pairs.map(([, text]) => text);
    }
    throw new DataError(
      "CONFLICTING_PARTITIONS",
      `${files[0]!.file.path} and ${file.path} lie in folders of different partition columns. Read them separately, ` +
        `or set the option "recursiveFileLookup" to ignore the folders' names.`,
    );
  });
  const schema = names.map((name, column) => {
    const distinct = new Set(texts.map((row) => row[column]!));
    return given.find((known) => sameName(known.name, name)) ?? field(name, inferType([...distinct], zone));
  });
  const parsers = schema.map(({ type }) => parserFor(type, zone));
  const values = files.map(({ file }, index): [string, Value[]] => [
    file.path,
    texts[index]!.map((text, column) => {
      const { name, type, nullable } = schema[column]!;
      const value = text === null ? null : parsers[column]!(text);
      if (value !== undefined && (value !== null || nullable)) return value;
      const message = `The folder of ${file.path} gives ${JSON.stringify(text)} for "${name}", which must be ${typeName(type)}.`;
      throw new DataError("INVALID_PARTITION_VALUE", `${message} Change that column's type in the schema.`);
    }),
  ]);
  return { schema, values: new Map(values) };
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** The first type that gives every text back as it is written, so that `zip=01234` stays a code. */
function inferType(texts: readonly (string | null)[], zone: TimeZone): DataType {
  const present = texts.filter((text) => text !== null);
  const fits = (type: DataType): boolean => {
    const [parse, format] = [parserFor(type, zone), formatterFor(type, zone)];
    return present.every((text) => {
      const value = parse(text);
      return value !== undefined && (format(value) === text || (type === DOUBLE && String(value) === text));
    });
  };
  return (present.length > 0 && [INT, LONG, DOUBLE, DATE, TIMESTAMP].find(fits)) || STRING;
}

/** Whether rows with this value in the filter's column can pass it. */
export function passes(filter: SourceFilter, type: DataType, value: Value): boolean {
  if (filter.kind === "isNull") return value === null;
  if (value === null) return false;
  const compare = comparatorFor(type);
  switch (filter.kind) {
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
