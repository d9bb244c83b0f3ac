import { UsageError } from "../../base/errors/lineal-error.js";
import { onDemand } from "../../base/on-demand.js";
import { ship } from "../../core/closure/ship.js";
import { fromSplits, transform } from "../../core/rdd/primitives.js";
import { RDD } from "../../core/rdd/rdd.js";
import { estimateSize } from "../../core/storage/size.js";
import { BATCH_ROWS, type ColumnBatch } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import { batchToRows } from "../columns/rows.js";
import { field } from "../columns/types.js";
import type { TableSource } from "../formats/table-source.js";
import { pick } from "../operators/batches/views.js";
import { rowsRelation, scanRelation } from "../planner/analysis/relations.js";
import { checkBatches, heldBatches, recordsToBatches } from "./border-tasks.js";
import { invalidArgument } from "./invalid-argument.js";
import { Query, type QueryHost } from "./query.js";
import { columnsOf, inferType, isObject } from "./schema/inference.js";
import { shapeOfType } from "./schema/shape.js";
import { type RowShape, rowShapeOf } from "./schema/specification.js";
import { isStrictInside, Validator } from "./schema/validation.js";

const arrow = onDemand<typeof import("../formats/arrow/tables.js")>(module, "../formats/arrow/tables.js");

/** Up to this many rows stand in the plan itself, where the optimizer can see them. */
const INLINE_ROWS = 1000;

export function createQuery(host: QueryHost, data: unknown, schema: unknown): Query {
  if (data instanceof RDD) return fromRdd(host, data, schema);
  if (typeof data !== "object" || data === null || !(Symbol.iterator in data)) {
    throw invalidArgument("createDataFrame", "an array of rows or an RDD", data);
  }
  if (schema === undefined && isArrowTable(data as object)) return fromArrow(host, data);
  const rows = [...(data as Iterable<unknown>)];
  const shape = rowShapeOf(
    schema === undefined || isNames(schema) ? inferSchema(rows, schema) : schema,
    "createDataFrame",
  );
  const validator = new Validator(shape, host.environment().timeZone);
  const relation =
    rows.length > INLINE_ROWS
      ? scanRelation(heldSource(host, rows, shape.schema, validator))
      : rowsRelation(shape.schema, batchToRows(shape.schema, validator.convert(rows)));
  return Query.of(host, relation, shape.isTyped || (schema === undefined && !Array.isArray(rows[0])));
}

/** A table of Flechette or of Apache Arrow. */
const isArrowTable = (data: { numRows?: unknown; schema?: { fields?: unknown } }): boolean =>
  typeof data.numRows === "number" && Array.isArray(data.schema?.fields);

function fromArrow(host: QueryHost, table: object): Query {
  const { schema, batches } = arrow().fromArrowTable(table);
  const count = Math.max(1, Math.min(batches.length, host.context.defaultParallelism));
  const edge = (partition: number): number => Math.floor((partition * batches.length) / count);
  const partitions = Array.from({ length: count }, (_, i) => batches.slice(edge(i), edge(i + 1)));
  return Query.of(host, scanRelation(sourceOf(host.context, schema, partitions)));
}

const isNames = (given: unknown): given is string[] =>
  Array.isArray(given) && given.length > 0 && given.every((name) => typeof name === "string");

function inferSchema(rows: readonly unknown[], names: readonly string[] | undefined): Schema {
  if (rows.length === 0) {
    throw new UsageError("CANNOT_INFER_SCHEMA", "There are no rows to take a schema from. Give a codec or DDL text.");
  }
  const [first] = rows;
  const column = (name: string, values: readonly unknown[]) => field(name, inferType(values, `Column "${name}"`));
  if (Array.isArray(first)) {
    const cells = (i: number): unknown[] => rows.map((row) => (Array.isArray(row) ? row[i] : null));
    return (names ?? first.map((_, i) => `_${i + 1}`)).map((name, i) => column(name, cells(i)));
  }
  if (!isObject(first)) return [column(names?.[0] ?? "value", rows)];
  if (names)
    throw invalidArgument("createDataFrame", "names only with rows that are arrays", first, " Use toDF or select.");
  return columnsOf(rows.map((row) => (isObject(row) ? row : {}))).map(([name, values]) => column(name, values));
}

function heldSource(
  { context }: QueryHost,
  rows: readonly unknown[],
  schema: Schema,
  validator: Validator,
): TableSource {
  const count = context.defaultParallelism;
  const partitions = Array.from({ length: count }, (_, partition) => {
    const end = Math.floor(((partition + 1) * rows.length) / count);
    const batches: ColumnBatch[] = [];
    for (let start = Math.floor((partition * rows.length) / count); start < end; start += BATCH_ROWS) {
      batches.push(validator.convert(rows.slice(start, Math.min(end, start + BATCH_ROWS))));
    }
    return batches;
  });
  return sourceOf(context, schema, partitions);
}

/** Batches that the driver holds, as a source. */
export function sourceOf(context: QueryHost["context"], schema: Schema, partitions: ColumnBatch[][]): TableSource {
  return {
    description: `${partitions.flat().reduce((rows, batch) => rows + batch.length, 0)} local rows`,
    schema,
    sizeInBytes: estimateSize(partitions),
    scan({ columns }) {
      const splits = partitions.map((batches) => batches.map((batch) => pick(batch, columns)));
      return fromSplits(context, "createDataFrame", splits, heldBatches());
    },
  };
}

function fromRdd(host: QueryHost, rdd: RDD<unknown>, given: unknown): Query {
  if (given === undefined) {
    throw new UsageError(
      "CANNOT_INFER_SCHEMA",
      "An RDD's records are not known until it runs. Give a codec or DDL text: createDataFrame(rdd, codec).",
    );
  }
  if (rdd.context !== host.context) throw new UsageError("DIFFERENT_SESSIONS", "This RDD belongs to another session.");
  const shape = rowShapeOf(given, "createDataFrame");
  const [shipped, { timeZone }] = [ship(shape, "the codec"), host.environment()];
  const scan: TableSource["scan"] = ({ columns }) =>
    transform("createDataFrame", [rdd], recordsToBatches(shipped, timeZone, columns));
  return Query.of(
    host,
    scanRelation({ description: "RDD", schema: shape.schema, sizeInBytes: Infinity, scan }),
    shape.isTyped,
  );
}

/** A source whose columns, as far as a query reads them, are checked against `shape`. */
export function checkedSource(source: TableSource, given: RowShape, timeZone: string): TableSource {
  if (!given.columns.some(isStrictInside)) return source; // The file's reader refuses nulls itself, by line.
  const { schema } = source;
  const shape = { schema, columns: schema.map(({ type }, i) => given.columns[i] ?? shapeOfType(type)) };
  const { withFileName } = source;
  return {
    withFileName: withFileName && (() => checkedSource(withFileName(), given, timeZone)),
    files: source.files,
    description: source.description,
    statistics: source.statistics,
    schema: shape.schema,
    get sizeInBytes() {
      return source.sizeInBytes;
    },
    scan(request) {
      const columns = request.columns.map((column) => shape.columns[column]!);
      if (!columns.some(isStrictInside)) return source.scan(request);
      const read = { schema: request.columns.map((column) => shape.schema[column]!), columns };
      const check = checkBatches(read, timeZone, [...columns.keys()], ` of ${source.description}`);
      return transform("validate", [source.scan(request)], check);
    },
  };
}
