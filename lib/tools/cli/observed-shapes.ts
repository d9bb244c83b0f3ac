// Finds where a table holds nulls, and longs that need a bigint. The engine does the looking, in one pass.
import type { DataType } from "../../tables/columns/data-type.js";
import { ANY_LONG, withAnyLongs } from "../../tables/columns/marks.js";
import { collectArrays } from "../../tables/dataframe/actions/collect.js";
import type { Query } from "../../tables/dataframe/query.js";
import { type Shape, shapeOfType } from "../../tables/dataframe/schema/shape.js";
import { bound, call, literalOf } from "../../tables/dataframe/syntax.js";
import type { Syntax } from "../../tables/planner/syntax/tree.js";

/** Makes the condition that some value at one place in a row passes a test. */
type Place = (test: (value: Syntax) => Syntax) => Syntax;

/** Tells whether any row meets a condition. */
type Oracle = (condition: Syntax) => boolean;

export const widestShapes = ({ schema }: Query): Shape[] => schema.map(({ type }) => widest(withAnyLongs(type)));

function widest(type: DataType): Shape {
  const parts = shapeOfType(type).parts.map((part) => widest(part.type));
  return { ...shapeOfType(type), parts: parts.map((part, i) => ({ ...part, nullable: type.kind !== "map" || i > 0 })) };
}

export async function observedShapes(query: Query): Promise<Shape[]> {
  const describe = (occurs: Oracle): Shape[] =>
    query.columns.map((column) => shapeAt(column.attribute.type, (test) => test(bound(column)), occurs, 0));
  // The first walk only gathers the questions. The second asks the same ones, in the same order.
  const questions: Syntax[] = [];
  describe((condition) => questions.push(call("bool_or", [condition])) < 0);
  const columns = [call("count", [literalOf(1)]), ...questions];
  const [row] = await collectArrays(query.derive((child) => ({ kind: "select", child, columns })));
  const [count, ...answers] = row!;
  return count === 0 ? widestShapes(query) : describe(() => answers.shift() === true);
}

const isUnsafe = (value: Syntax): Syntax =>
  call("or", [
    call(">", [value, literalOf(Number.MAX_SAFE_INTEGER)]),
    call("<", [value, literalOf(Number.MIN_SAFE_INTEGER)]),
  ]);

function shapeAt(type: DataType, place: Place, occurs: Oracle, depth: number): Shape {
  const nullable = occurs(place((value) => call("isnull", [value])));
  const isWide = type.kind === "long" && occurs(place(isUnsafe));
  const parts = placesIn(type, place, `part${depth}`).map(([part, inner]) => shapeAt(part, inner, occurs, depth + 1));
  return { type: isWide ? ANY_LONG : type, nullable, constraints: [], parts };
}

function placesIn(type: DataType, place: Place, name: string): [DataType, Place][] {
  const each =
    (listOf: (value: Syntax) => Syntax): Place =>
    (test) =>
      place((value) =>
        call("exists", [
          listOf(value),
          { kind: "lambda", parameters: [name], body: test({ kind: "name", parts: [name] }) },
        ]),
      );
  switch (type.kind) {
    case "array":
      return [[type.element, each((list) => list)]];
    case "map":
      return [
        [type.key, each((map) => call("map_keys", [map]))],
        [type.value, each((map) => call("map_values", [map]))],
      ];
    case "struct":
      return type.fields.map((field, i) => [
        field.type,
        (test) =>
          place((value) => call("and", [call("isnotnull", [value]), test(call("getfield", [value, literalOf(i)]))])),
      ]);
    default:
      return [];
  }
}
