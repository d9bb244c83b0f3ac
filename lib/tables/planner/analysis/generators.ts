import { sqlTypeName } from "../../columns/type-names.js";
import { INT, NULL, STRING } from "../../columns/types.js";
import { attribute, literal } from "../../expressions/constructors.js";
import { call, field } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { fail } from "../logical/failure.js";
import type { Generate } from "../logical/plan.js";
import type { Subquery } from "../logical/relation.js";
import type { Item } from "./star.js";

export const GENERATOR_NAMES: readonly string[] = [
  ...["explode", "posexplode", "inline"].flatMap((name) => [name, `${name}_outer`]),
  "stack",
  "json_tuple",
  "window",
];

/** An operator that makes rows, and the columns to read from it. */
export interface Generator {
  readonly operator: Omit<Generate<Subquery>, "child">;
  readonly items: readonly Item[];
}

/** `names` replace the default column names, unless there are none. */
export function resolveGenerator(
  name: string,
  args: readonly Resolved[],
  names: readonly string[],
  outer = false,
): Generator {
  const collection = collectionOf(name, args);
  const { type } = collection;
  const keepsEmpty = outer || name.endsWith("_outer");
  const withPosition = name.startsWith("pos");
  const spreads = name === "stack" || name === "json_tuple" || name.startsWith("inline");
  const mismatch = (wanted: string): never =>
    fail("DATATYPE_MISMATCH", `${name} needs ${wanted}, but was given ${sqlTypeName(type)}.`);

  const generated = withPosition ? [attribute("pos", INT, keepsEmpty)] : [];
  if (type.kind === "array") generated.push(attribute(name === "window" ? name : "col", type.element));
  else if (type.kind === "map") generated.push(attribute("key", type.key, keepsEmpty), attribute("value", type.value));
  else mismatch("an array or a map");

  let items: Item[] = generated.map((value) => ({ name: value.name, value }));
  if (spreads) {
    const element =
      type.kind === "array" && type.element.kind === "struct" ? type.element : mismatch("an array of structs");
    items = element.fields.map(({ name }) => ({ name, value: field<Subquery>(generated[0]!, name) }));
  }
  if (names.length > 0 && names.length !== items.length) {
    fail("UDTF_ALIAS_NUMBER_MISMATCH", `${name} gives ${items.length} columns, but ${names.length} names were given.`);
  }
  return {
    operator: { kind: "generate", collection, withPosition, outer: keepsEmpty, generated },
    items: items.map((item, i) => ({ ...item, name: names[i] ?? item.name })),
  };
}

/** The array or map whose members become the rows. */
function collectionOf(name: string, args: readonly Resolved[]): Resolved {
  if (name === "stack") return stackedRows(args);
  if (name === "json_tuple" || name === "window") return call<Subquery>(name, args);
  return args.length === 1 ? args[0]! : fail("WRONG_NUM_ARGS", `${name} takes one argument, not ${args.length}.`);
}

const MAX_STACKED_ROWS = 10_000;

/** `stack(n, values...)` is `inline` of an array of n structs. */
function stackedRows([count, ...values]: readonly Resolved[]): Resolved {
  const rows = count?.kind === "literal" && count.type.kind === "int" ? Number(count.value) : 0;
  if (rows < 1 || rows > MAX_STACKED_ROWS || values.length === 0) {
    fail("DATATYPE_MISMATCH", `stack takes a constant number of rows, from 1 to ${MAX_STACKED_ROWS}, and then values.`);
  }
  const width = Math.ceil(values.length / rows);
  const cell = (row: number, i: number): Resolved[] => [
    literal(`col${i}`, STRING),
    values[row * width + i] ?? literal(null, NULL),
  ];
  const struct = (row: number): Resolved =>
    call<Subquery>("named_struct", Array.from({ length: width }, (_, i) => cell(row, i)).flat());
  return call<Subquery>(
    "array",
    Array.from({ length: rows }, (_, row) => struct(row)),
  );
}
