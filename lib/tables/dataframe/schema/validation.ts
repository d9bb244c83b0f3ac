// Runs on the driver and on executors. A shape is compiled once, and then judges whole batches.
import { inspect } from "node:util";
import { DataError } from "../../../base/errors/lineal-error.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { fromJavaScript, Mismatch } from "../../columns/from-javascript.js";
import { batchFromRows } from "../../columns/rows.js";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { batchToObjects, toJavaScript } from "../../columns/to-javascript.js";
import { typeName } from "../../columns/type-names.js";
import { structType } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { valueAt } from "../../columns/vector.js";
import type { Shape } from "./shape.js";
import type { RowShape } from "./specification.js";
import { asInput, validate } from "./standard/parsing.js";
import { unpack } from "./standard/travel.js";

type Check = (value: Value) => Mismatch | undefined;

/** Whether values of the right type could still be wrong. */
const isStrict = (shape: Shape): boolean => !shape.nullable || isStrictInside(shape);
export const isStrictInside = (shape: Shape): boolean => shape.constraints.length > 0 || shape.parts.some(isStrict);

function checkOf(shape: Shape, zone: TimeZone): Check {
  const visible = toJavaScript(shape.type, zone);
  const inside = shape.parts.some(isStrict)
    ? checkParts(
        shape.type,
        shape.parts.map((part) => checkOf(part, zone)),
      )
    : undefined;
  const tests = shape.constraints.map((constraint) => {
    if ("test" in constraint) return constraint;
    if ("keys" in constraint) {
      const test = (value: unknown): boolean => constraint.keys.every((key) => Object.hasOwn(value as object, key));
      return { name: constraint.name, test };
    }
    const allowed = new Set(constraint.oneOf);
    return { name: constraint.name, test: (value: unknown) => allowed.has(value) };
  });
  return (value) => {
    if (value === null)
      return shape.nullable ? undefined : new Mismatch(tests.at(-1)?.name ?? typeName(shape.type), null);
    const wrong = inside?.(value);
    if (wrong || tests.length === 0) return wrong;
    const seen = visible(value);
    const failed = tests.find(({ test }) => !test(seen));
    return failed && new Mismatch(failed.name, seen);
  };
}

function checkParts(type: DataType, checks: readonly Check[]): Check {
  const checkAt = (part: Value, i: number): Mismatch | undefined => {
    if (type.kind === "struct") return checks[i]!(part)?.within(`.${type.fields[i]!.name}`);
    if (type.kind === "array") return checks[0]!(part)?.within(`[${i}]`);
    const [key, value] = part as [Value, Value];
    return checks[0]!(key)?.within("'s key") ?? checks[1]!(value)?.within(`.get(${inspect(key)})`);
  };
  return (value) => {
    for (const [i, part] of (value as Value[]).entries()) {
      // Every nested value is an array of its parts.
      const wrong = checkAt(part, i);
      if (wrong) return wrong;
    }
    return undefined;
  };
}

/** Finds the first bad row of a column, or gives -1. Where only nulls matter, that is one scan of its validity. */
function searchOf(shape: Shape, check: Check): (vector: Vector, length: number) => number {
  if (!isStrictInside(shape))
    return ({ valid }, length) => (shape.nullable ? -1 : (valid?.subarray(0, length).indexOf(0) ?? -1));
  return (vector, length) => {
    for (let row = 0; row < length; row++) if (check(valueAt(vector, shape.type, row))) return row;
    return -1;
  };
}

/** Judges the batches of one partition in turn, counting rows so that an error can name one. */
export class Validator {
  readonly #zone: TimeZone;
  readonly #checks: readonly Check[];
  readonly #searches: readonly ReturnType<typeof searchOf>[];
  #seen = 0;

  /** `where` follows the row's number in a message, as in " of partition 3". */
  constructor(
    private readonly shape: RowShape,
    timeZone: string,
    private readonly where = "",
  ) {
    this.#zone = timeZoneNamed(timeZone);
    this.#checks = shape.columns.map((column) => checkOf(column, this.#zone));
    this.#searches = shape.columns.map((column, i) => searchOf(column, this.#checks[i]!));
  }

  check(batch: ColumnBatch): ColumnBatch {
    const { schema } = this.shape;
    const bad = this.#searches.map((search, column) => search(batch.columns[column]!, batch.length));
    const row = Math.min(...bad.filter((index) => index >= 0));
    if (row === Infinity) {
      this.#seen += batch.length;
      return batch;
    }
    const column = bad.indexOf(row);
    const { name, type } = schema[column]!;
    const wrong = this.#checks[column]!(valueAt(batch.columns[column]!, type, row))!;
    throw this.#failure(row, wrong.within(`.${name}`), batchToObjects(schema, batch, this.#zone)[row]);
  }

  /** Takes objects, arrays in the order of the columns, or the bare values of a single column. */
  convert(records: readonly unknown[]): ColumnBatch {
    const { schema } = this.shape;
    const convert = fromJavaScript(structType(schema), this.#zone, false);
    const rows = records.map((given, row) => {
      const record = this.#parse(given, row);
      let values = convert(record);
      if (values instanceof Mismatch && values.path === "" && schema.length === 1) values = convert([record]);
      if (values instanceof Mismatch) throw this.#failure(row, values, record);
      return values as Value[]; // A struct is an array of its fields.
    });
    return this.check(batchFromRows(schema, rows));
  }

  #parse(record: unknown, row: number): unknown {
    const { parser } = this.shape;
    if (!parser) return record;
    const verdict = validate(unpack(parser.schema), asInput(parser.input, record));
    if ("problems" in verdict) throw this.#error(row, `${verdict.problems.slice(0, 3).join("; ")}.`, record);
    return verdict.value;
  }

  #failure(row: number, wrong: Mismatch, record: unknown): DataError {
    const problem = wrong.path === "" ? wrong.describe("it") : wrong.describe("").slice(1);
    const advice = wrong.found === null || wrong.found === undefined ? " To allow that, make the field nullable." : "";
    return this.#error(row, `${problem}.${advice}`, record);
  }

  #error(row: number, problem: string, record: unknown): DataError {
    const shown = inspect(record, { depth: 1, breakLength: Infinity, maxArrayLength: 8, maxStringLength: 40 });
    return new DataError(
      "SCHEMA_MISMATCH",
      `Row ${this.#seen + row}${this.where} does not fit the schema: ${problem} The row is ${shown}.`,
    );
  }
}
