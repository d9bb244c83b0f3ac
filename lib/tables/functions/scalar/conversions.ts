import type { DataType } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import {
  BINARY,
  BOOLEAN,
  BYTE,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  LONG,
  SHORT,
  STRING,
  TIMESTAMP,
} from "../../columns/types.js";
import { canCast } from "../../expressions/coercion.js";
import { define, form, type FunctionDefinition, type Parameter, staged } from "./definition.js";
import { anything, lazy, type Present } from "./parameters.js";

/** The cast is the coercion of the argument, which leaves the function itself nothing to do. */
function castFunction(target: DataType): FunctionDefinition {
  const castable: Parameter<Present> = { name: "any", accept: (type) => (canCast(type, target) ? target : undefined) };
  const name = typeName(target).replace(/\(.*/, "");
  return define(
    name,
    `A value cast to ${typeName(target)}.`,
    form([castable], target, (value) => value, { inline: (_, value) => value }),
  );
}

export const conversions: FunctionDefinition[] = [
  ...[BOOLEAN, BYTE, SHORT, INT, LONG, FLOAT, DOUBLE, decimalType(10, 0), STRING, BINARY, DATE, TIMESTAMP].map(
    castFunction,
  ),
  define(
    "typeof",
    "The name of an expression's type.",
    staged([lazy(anything)], STRING, ({ types }) => {
      const name = typeName(types[0]!);
      return () => name;
    }),
  ),
];
