import { AnalysisError, UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { Connection } from "./connection.js";

/** PostgreSQL would cut a longer name short without an error. */
const MAX_NAME_BYTES = 63;

export function quoteIdentifier(name: string): string {
  if (name === "" || name.includes("\0") || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    const message = `PostgreSQL cannot have the name ${JSON.stringify(name)}. Use one of 1 to ${MAX_NAME_BYTES} bytes.`;
    throw new UsageError("INVALID_NAME", message);
  }
  return `"${name.replaceAll('"', '""')}"`;
}

/** The `E` form means the same whatever `standard_conforming_strings` is. */
export const quoteLiteral = (text: string): string => `E'${text.replace(/['\\]/g, "$&$&")}'`;

export interface TableName {
  readonly schema: string | undefined;
  readonly name: string;
  /** The name as SQL would read it, in lower case unless it stood in quotes. */
  readonly folded: Omit<TableName, "folded">;
}

const PART = String.raw`("(?:[^"]|"")+"|[^."][^.]*)`;
const TABLE_NAME = new RegExp(String.raw`^(?:${PART}\.)?${PART}$`, "s");

/** Reads `table` or `schema.table`. Each part is a name and never SQL; double quotes let it hold a dot. */
export function parseTableName(text: string): TableName {
  const match = TABLE_NAME.exec(text.trim());
  if (match === null) {
    const message = `${JSON.stringify(text)} is not a table name. Write table or schema.table, and put a part with a dot in "quotes".`;
    throw new UsageError("INVALID_NAME", message);
  }
  const read = (bare: (part: string) => string) => {
    const unquote = (part: string) => (part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : bare(part));
    return { schema: match[1] && unquote(match[1]), name: unquote(match[2]!) };
  };
  return { ...read(String), folded: read((part) => part.toLowerCase()) };
}

export const qualified = ({ schema, name }: TableName["folded"]): string =>
  schema === undefined ? quoteIdentifier(name) : `${quoteIdentifier(schema)}.${quoteIdentifier(name)}`;

export interface Relation {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  /** `pg_class.relkind`: "r" for a table, "p" for a partitioned one, "v" for a view, and so on. */
  readonly kind: string;
}

/** The relation with exactly this name or, if there is none, with its folded form. */
export async function findRelation(connection: Connection, table: TableName): Promise<Relation | undefined> {
  const [relation] = await connection.rows<Relation>(
    `SELECT c.oid, n.nspname AS schema, c.relname AS name, c.relkind AS kind
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE c.oid = coalesce(to_regclass($1), to_regclass($2))`,
    [qualified(table), qualified(table.folded)],
  );
  return relation;
}

/** Begins a query in which `tree` has the oid `$1`, and those of all its partitions and other descendants. */
export const WITH_TREE =
  "WITH RECURSIVE tree (oid) AS (SELECT $1::oid UNION SELECT inhrelid FROM pg_inherits JOIN tree ON inhparent = oid)";

/** The position of a column that an option names, in any case. */
export function columnNamed(name: string, names: readonly string[], option: string): number {
  const bare = name.replace(/^"(.*)"$/, "$1");
  const position = names.includes(bare)
    ? names.indexOf(bare)
    : names.findIndex((each) => each.toLowerCase() === bare.toLowerCase());
  if (position >= 0) return position;
  throw new AnalysisError(
    "UNRESOLVED_COLUMN",
    `"${option}" names "${bare}", but there is no such column.${didYouMean(bare, names)}`,
  );
}
