import * as E from "fp-ts/lib/Either.js";
import { didYouMean } from "../../../../base/errors/suggestion.js";
import type { DataType, Field, Schema } from "../../../columns/data-type.js";
import { typeName } from "../../../columns/type-names.js";
import { isFloating, isIntegral, isNumeric, isTimestamp, MAX_PRECISION } from "../../../columns/types.js";
import type { Connection } from "../connection.js";
import { quoteIdentifier, type Relation } from "../names.js";
import { READABLE_TYPES, sqlTypeOf, wireTypeOf } from "../wire-types.js";

export interface TargetColumn {
  readonly name: string;
  /** Its type as SQL, with and without the length or precision. */
  readonly declared: string;
  readonly bare: string;
  /** Of the type under any domain, or of its elements. */
  readonly oid: number;
  readonly category: string;
  readonly isArray: boolean;
  /** Whether the table computes a value when none is given. */
  readonly hasDefault: boolean;
}

export const targetColumns = (connection: Connection, table: Relation): Promise<TargetColumn[]> =>
  connection.rows(
    `SELECT a.attname AS name, format_type(a.atttypid, a.atttypmod) AS declared, format_type(a.atttypid, -1) AS bare,
            e.oid, e.typcategory AS category, b.typcategory = 'A' AS "isArray", a.atthasdef OR a.attidentity <> '' AS "hasDefault"
     FROM pg_attribute a
     JOIN pg_type t ON t.oid = a.atttypid
     JOIN pg_type b ON b.oid = coalesce(nullif(t.typbasetype, 0), t.oid)
     JOIN pg_type e ON e.oid = CASE b.typcategory WHEN 'A' THEN b.typelem ELSE b.oid END
     WHERE a.attrelid = $1 AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`,
    [table.oid],
  );

/** How one staged column goes into the table. */
export interface Assignment {
  readonly field: Field;
  readonly target: TargetColumn;
  readonly value: string;
  /** A condition that holds for the rows whose value the table's type would round. Absent if none can. */
  readonly rounds?: string;
}

/** Matches columns by name, or says why they do not fit. With `whole`, any other column must have a default. */
export function fit(schema: Schema, targets: readonly TargetColumn[], whole: boolean): E.Either<string, Assignment[]> {
  const assignments: Assignment[] = [];
  for (const field of schema) {
    const target =
      targets.find(({ name }) => name === field.name) ??
      targets.find(({ name }) => name.toLowerCase() === field.name.toLowerCase());
    if (target === undefined || assignments.some((taken) => taken.target === target)) {
      return E.left(
        `it has no column "${field.name}".${didYouMean(
          field.name,
          targets.map(({ name }) => name),
        )}`,
      );
    }
    const conversion = convert(quoteIdentifier(field.name), field.type, target);
    if (conversion === undefined)
      return E.left(`its column "${target.name}" is ${target.declared}, not ${typeName(field.type)}.`);
    assignments.push({ field, target, ...conversion });
  }
  const extra = targets.find((target) => !target.hasDefault && !assignments.some((taken) => taken.target === target));
  return whole && extra ? E.left(`it has a further column, "${extra.name}".`) : E.right(assignments);
}

/** PostgreSQL's category of text types, which take one another's values and refuse what is too long. */
const TEXT_CATEGORY = "S";

const isTemporal = (type: DataType): boolean => isTimestamp(type) || type.kind === "date";

/** Numbers fit numbers and times fit times. Text fits whatever Lineal reads as text: uuid, json, enums and so on. */
function convert(
  column: string,
  type: DataType,
  target: TargetColumn,
): Pick<Assignment, "value" | "rounds"> | undefined {
  if (type.kind === "null") return { value: "NULL" };
  if (sqlTypeOf(type) === target.declared) return { value: column };
  if ((type.kind === "array") !== target.isArray) return undefined;
  const [from, brackets] = type.kind === "array" ? [type.element, "[]"] : [type, ""];
  const to = READABLE_TYPES.find(({ oid }) => oid === target.oid)?.type;
  const cast = `${column}::${target.declared}`;

  if (from.kind === "string" && to?.kind === "decimal" && Number(/\d+/.exec(target.declared)) > MAX_PRECISION) {
    // A numeric of more than 38 digits is read as text, so it must take text too.
    return { value: cast, rounds: `${cast} <> ${column}::numeric${brackets}` };
  }
  if (from.kind === "null" || (from.kind === "string" && (to === undefined || to.kind === "string"))) {
    // An explicit cast would cut long text short, where an assignment refuses it.
    return { value: target.category === TEXT_CATEGORY ? column : `${column}::${target.bare}` };
  }
  if (to !== undefined && isNumeric(from) && isNumeric(to)) {
    if (isIntegral(from) && to.kind === "long") return { value: cast };
    // Through text, since a direct cast from a double keeps only 15 digits.
    const exact = (value: string) => `${value}::text${brackets}::numeric${brackets}`;
    const value = isFloating(from) || isFloating(to) ? `${exact(column)}::${target.declared}` : cast;
    return { value, rounds: `${exact(value)} <> ${exact(column)}` };
  }
  const related = wireTypeOf(from).oid === target.oid || (to !== undefined && isTemporal(from) && isTemporal(to));
  return related ? { value: cast, rounds: `${cast}::${sqlTypeOf(type)} <> ${column}` } : undefined;
}
