// The short form of a row's codec: `{ zone: "string", tip: "double?" }`.
import type { DataType } from "../../columns/data-type.js";
import { field } from "../../columns/types.js";
import { invalidArgument } from "../invalid-argument.js";
import { isIoTsCodec } from "./codec.js";
import { shapeOf } from "./codec-shape.js";
import { type Shape, shapeOfType } from "./shape.js";
import { type RowShape, typeOf } from "./specification.js";

export function rowShapeOfColumns(given: object): RowShape {
  const entries = Object.entries(given);
  if (entries.length === 0) throw invalidArgument("as", "the type of at least one column", given);
  const columns = entries.map(([name, type]) => shapeOfColumn(name, type));
  const schema = entries.map(([name], i) => field(name, columns[i]!.type, columns[i]!.nullable));
  return { schema, columns, isTyped: true };
}

/** The compiler takes `array<int>` for `number[]`, so its elements must be there. */
const required = (type: DataType): Shape =>
  type.kind === "array" ? { ...shapeOfType(type, false), parts: [required(type.element)] } : shapeOfType(type, false);

function shapeOfColumn(name: string, given: unknown): Shape {
  if (typeof given === "string")
    return { ...required(typeOf(given.replace(/\?$/, ""))), nullable: given.endsWith("?") };
  if (isIoTsCodec(given)) return shapeOf(given);
  throw invalidArgument("as", `a type such as "int" or "string?", or an io-ts codec, for the column "${name}"`, given);
}
