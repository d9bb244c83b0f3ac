import { onDemand } from "../../../base/on-demand.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { parseSchema, parseType } from "../../columns/ddl.js";
import { withAnyLongs } from "../../columns/marks.js";
import { checkNesting } from "../../columns/nesting.js";
import { arrayType, field } from "../../columns/types.js";
import { invalidArgument } from "../invalid-argument.js";
import type { DdlValue } from "../types/operators.js";
import type { Stored, Untyped } from "../types/row.js";
import { type Codec, type IoTsCodec, isIoTsCodec, isStandardSchema, type StandardSchema } from "./codec.js";
import { type Shape, shapeOfType } from "./shape.js";
import { pack, type Packed } from "./standard/travel.js";

const reading = onDemand<typeof import("./codec-shape.js")>(module, "./codec-shape.js");
const standard = onDemand<typeof import("./standard/shapes.js")>(module, "./standard/shapes.js");

/** A column's type: DDL text such as `"decimal(10,2)"`, a codec, or a type out of a schema. */
export type TypeSpec = string | Codec | DataType;

/** A table's columns: DDL text such as `"id INT, name STRING"`, a codec of rows, or another DataFrame's schema. */
export type SchemaSpec = string | Codec | Schema;

/** The part of a codec that holds the type of its values. */
export type Describing<A> = { readonly _A: A } | StandardSchema<A>;

/** The types of some columns, by name: DDL text, with `?` after it if the column may hold null, or an io-ts codec. */
export type ColumnTypes = Readonly<Record<string, string | IoTsCodec>>;

export type ColumnValue<S> = S extends `${infer Ddl}?` ? DdlValue<Ddl> | null : ValueFor<S>;

export type ValueFor<S> = S extends string ? DdlValue<S> : S extends Describing<infer A> ? Stored<A> : Untyped;

const isType = (given: unknown): given is DataType => typeof given === "object" && given !== null && "kind" in given;

/** The compiler reads DDL text only as far as arrays of plain types, where it takes a bigint for a `number`. */
const marked = (type: DataType): DataType =>
  type.kind === "array" ? arrayType(marked(type.element)) : type.kind === "long" ? type : withAnyLongs(type);

export function typeOf(given: unknown): DataType {
  if (typeof given === "string") return marked(parseType(given));
  if (isIoTsCodec(given)) return reading().shapeOf(given).type;
  if (isStandardSchema(given)) return standard().shapesOf(given).output.type;
  if (isType(given)) return withAnyLongs(checkNesting(given));
  throw invalidArgument("A type", 'the form of DDL text such as "int", or of a codec of io-ts, Zod or Valibot', given);
}

/** The columns of a table, and what their values must be. A codec of anything but objects makes one column, `value`. */
export interface RowShape {
  readonly schema: Schema;
  readonly columns: readonly Shape[];
  /** Whether it came from a codec, which gives the compiler the row type too. */
  readonly isTyped?: boolean;
  /** A schema that each record must go through first. `input` is what it takes, and `row` is the same as columns. */
  readonly parser?: { readonly schema: Packed; readonly input: Shape; readonly row: RowShape };
}

const rowOf = (shape: Shape): RowShape =>
  shape.type.kind === "struct"
    ? { schema: shape.type.fields, columns: shape.parts, isTyped: true }
    : { schema: [field("value", shape.type, shape.nullable)], columns: [shape], isTyped: true };

export function rowShapeOf(given: unknown, user: string): RowShape {
  if (isIoTsCodec(given)) return rowOf(reading().shapeOf(given));
  if (isStandardSchema(given)) {
    const { input, output } = standard().shapesOf(given);
    return { ...rowOf(output), ...(input && { parser: { schema: pack(given), input, row: rowOf(input) } }) };
  }
  const schema: unknown = typeof given === "string" ? parseSchema(given) : given;
  if (!isSchema(schema))
    throw invalidArgument(
      user,
      'an io-ts codec, a Zod or Valibot schema, or DDL text such as "id INT, name STRING"',
      given,
    );
  return { schema, columns: schema.map(({ type, nullable }) => shapeOfType(checkNesting(type), nullable)) };
}

const isSchema = (given: unknown): given is Schema =>
  Array.isArray(given) && given.every((one) => typeof one?.name === "string" && isType(one.type));
