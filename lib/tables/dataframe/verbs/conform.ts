import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { ship } from "../../../core/closure/ship.js";
import { transform } from "../../../core/rdd/primitives.js";
import type { DataType, Field } from "../../columns/data-type.js";
import { tupleType, withMarksOf } from "../../columns/marks.js";
import { answeringTo } from "../../columns/name-matching.js";
import { typeName } from "../../columns/type-names.js";
import {
  DOUBLE,
  field,
  isFloating,
  isIntegral,
  isTimestamp,
  type MapType,
  mapType,
  structType,
  typesEqual,
} from "../../columns/types.js";
import type { TableSource } from "../../formats/table-source.js";
import { scanRelation } from "../../planner/analysis/relations.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { checkBatches, parseBatches } from "../border-tasks.js";
import { planned } from "../execution.js";
import { Query } from "../query.js";
import { isIoTsCodec, isStandardSchema } from "../schema/codec.js";
import { rowShapeOfColumns } from "../schema/column-types.js";
import { isObject } from "../schema/inference.js";
import { type Constraint, type Shape, shapeOfType } from "../schema/shape.js";
import { type RowShape, rowShapeOf } from "../schema/specification.js";
import { isStrictInside } from "../schema/validation.js";
import { alias, call, literalOf } from "../syntax.js";
import { columnsNamed } from "./columns.js";

/** A column, and what remains to be checked of its values. */
interface Fitted {
  readonly value: Syntax;
  readonly shape: Shape;
}

const WHOLE: Constraint = { name: "a whole number", test: (value) => Number.isSafeInteger(value) };
const EXACT: Constraint = { name: "a number that needs no bigint", test: (value) => typeof value === "number" };

export function conform(query: Query, given: unknown): Query {
  const isShort = isObject(given) && !isIoTsCodec(given) && !isStandardSchema(given);
  return conformTo(query, isShort ? rowShapeOfColumns(given) : rowShapeOf(given, "as"));
}

export function conformTo(query: Query, wanted: RowShape): Query {
  if (wanted.parser) return parsed(conformTo(query, wanted.parser.row), wanted);
  return Query.typedIf(wanted.isTyped === true, query.host, () => {
    const fitted = wanted.schema.map(({ name }, i) => fitColumn(query, name, wanted.columns[i]!));
    const columns = fitted.map(({ value }, i) => alias(value, wanted.schema[i]!.name));
    const chosen = query.derive((child) => ({ kind: "select", child, columns }));
    const shapes = fitted.map(({ shape }, i) => ({ ...shape, type: chosen.schema[i]!.type }));
    const doubtful = shapes.some(
      (shape, i) => isStrictInside(shape) || (!shape.nullable && chosen.schema[i]!.nullable),
    );
    if (!doubtful) return chosen.plan;
    const schema = chosen.schema.map(({ name, type }, i) => field(name, type, shapes[i]!.nullable));
    return { kind: "analyzed", relation: scanRelation(validated(chosen, { schema, columns: shapes })) };
  });
}

/** The rows that the shape's parser makes of those of `query`, which has the columns that it takes. */
const parsed = (query: Query, wanted: RowShape): Query =>
  Query.typedIf(true, query.host, () => ({ kind: "analyzed", relation: scanRelation(validated(query, wanted)) }));

function fitColumn(query: Query, name: string, shape: Shape): Fitted {
  const absent = !query.columns.some((column) => column.name.toLowerCase() === name.toLowerCase());
  if (absent && shape.nullable) return { value: castTo(literalOf(null), shape.type), shape };
  const [{ attribute }] = columnsNamed(query, name) as [Query["columns"][number]]; // There is always one.
  return fit({ kind: "name", parts: [name] }, attribute.type, shape, name);
}

const castTo = (child: Syntax, type: DataType): Syntax => ({ kind: "cast", child, type, lenient: false });

/** Converts only where no value changes. Where JavaScript cannot tell two types apart, the column keeps its own. */
function fit(value: Syntax, actual: DataType, shape: Shape, path: string): Fitted {
  const { type } = shape;
  const kept = (...more: Constraint[]): Fitted => {
    const marked = withMarksOf(actual, type);
    const constraints = [...more, ...shape.constraints];
    return { value: marked === actual ? value : castTo(value, marked), shape: { ...shape, type: marked, constraints } };
  };
  if (shape.wants?.takesAnything) return { value, shape: shapeOfType(actual) };
  const cast: Fitted = { value: castTo(value, type), shape };
  if (typesEqual(actual, type)) return kept();
  if (actual.kind === "null") return cast;
  if (isIntegral(actual) && isFloating(type)) return actual.kind === "long" ? kept(EXACT) : kept();
  if (isIntegral(actual) && (isIntegral(type) || type.kind === "decimal")) return cast;
  if (isFloating(actual) && isFloating(type)) return kept();
  if (isFloating(actual) && isIntegral(type)) return kept(WHOLE);
  if (actual.kind === "decimal" && isFloating(type))
    return { value: castTo(value, DOUBLE), shape: { ...shape, type: DOUBLE } };
  if (actual.kind === "decimal" && type.kind === "decimal" && actual.scale <= type.scale) return cast;
  if ((actual.kind === "date" || isTimestamp(actual)) && isTimestamp(type)) return kept();
  if (actual.kind === "array" && type.kind === "array") {
    const parameter = `element${path.length}`;
    const element = fit({ kind: "name", parts: [parameter] }, actual.element, shape.parts[0]!, `${path}[]`);
    return {
      value: call("transform", [value, { kind: "lambda", parameters: [parameter], body: element.value }]),
      shape: { ...shape, type: { kind: "array", element: element.shape.type }, parts: [element.shape] },
    };
  }
  if (actual.kind === "map" && type.kind === "map") return fitMap(value, actual, shape, path);
  if (actual.kind === "struct" && type.kind === "struct")
    return fitStruct(value, actual.fields, type.fields, shape, path);
  throw new AnalysisError(
    "DATATYPE_MISMATCH",
    `Column "${path}" is ${typeName(actual)}, but the codec wants ${typeName(type)}. Cast it first, or change the codec.`,
  );
}

function fitMap(value: Syntax, actual: MapType, shape: Shape, path: string): Fitted {
  const parameters = [`key${path.length}`, `value${path.length}`];
  const [key, entry] = [actual.key, actual.value].map((type, i) =>
    fit({ kind: "name", parts: [parameters[i]!] }, type, shape.parts[i]!, `${path}[]`),
  ) as [Fitted, Fitted];
  const keyed = call("transform_keys", [value, { kind: "lambda", parameters, body: key.value }]);
  const whole = call("transform_values", [keyed, { kind: "lambda", parameters, body: entry.value }]);
  const type = withMarksOf(mapType(key.shape.type, entry.shape.type), shape.type);
  return { value: castTo(whole, type), shape: { ...shape, type, parts: [key.shape, entry.shape] } };
}

function fitStruct(
  value: Syntax,
  actual: readonly Field[],
  wanted: readonly Field[],
  shape: Shape,
  path: string,
): Fitted {
  const parts = wanted.map(({ name }, i): Fitted => {
    const part = shape.parts[i]!;
    const [found] = answeringTo(actual, name);
    if (found)
      return fit({ kind: "extract", child: value, key: literalOf(found.name) }, found.type, part, `${path}.${name}`);
    if (part.nullable) return { value: castTo(literalOf(null), part.type), shape: part };
    const hint = didYouMean(
      name,
      actual.map((other) => other.name),
    );
    throw new AnalysisError("FIELD_NOT_FOUND", `Column "${path}" has no field "${name}".${hint}`);
  });
  const rebuilt = call(
    "named_struct",
    parts.flatMap((part, i) => [literalOf(wanted[i]!.name), part.value]),
  );
  const fields = parts.map((part, i) => field(wanted[i]!.name, part.shape.type, part.shape.nullable));
  const whole = call("if", [call("isnull", [value]), literalOf(null), rebuilt]);
  const isTuple = shape.type.kind === "struct" && shape.type.isTuple;
  const type = (isTuple ? tupleType : structType)(fields);
  return {
    value: isTuple ? castTo(whole, type) : whole,
    shape: { ...shape, type, parts: parts.map((part) => part.shape) },
  };
}

/** A fence for the optimizer: every row and column below it is checked, whatever the query above keeps. */
function validated(query: Query, shape: RowShape): TableSource {
  const shipped = ship(shape, "the codec");
  const { timeZone } = query.host.environment();
  const given = query.schema;
  return {
    description: "validated rows",
    withFileName() {
      const advice = "Add it as a column right after reading the files, and to the codec.";
      throw new AnalysisError("UNSUPPORTED_FEATURE", `input_file_name() cannot see through as(). ${advice}`);
    },
    schema: shape.schema,
    sizeInBytes: Infinity,
    scan({ columns }) {
      const step = shape.parser
        ? parseBatches(given, shipped, timeZone, columns)
        : checkBatches(shipped, timeZone, columns, "");
      return transform("as", [planned(query).execution.rdd], step);
    },
  };
}
