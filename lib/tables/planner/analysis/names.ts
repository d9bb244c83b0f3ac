import { didYouMean } from "../../../base/errors/suggestion.js";
import { answeringTo } from "../../columns/name-matching.js";
import { quoteName } from "../../columns/type-names.js";
import { STRING } from "../../columns/types.js";
import { fail } from "../logical/failure.js";
import type { Relation, RelationColumn } from "../logical/relation.js";
import type { Syntax } from "../syntax/tree.js";
import { visibleColumns } from "./relations.js";
import type { Scope } from "./scope.js";

export const sameName = (a: string | undefined, b: string): boolean => a === b || a?.toLowerCase() === b.toLowerCase();

/** A column, under the spelling that was used, and the fields to take from it. */
export interface Match {
  readonly column: RelationColumn;
  readonly fields: readonly string[];
}

const INDEXED_FROM = 64;
const indexes = new WeakMap<readonly RelationColumn[], { length: number; byName: Map<string, RelationColumn[]> }>();

/** The columns with this name in any case. A long list gets an index, which keeps up with aliases that are added. */
function namesakes(columns: readonly RelationColumn[], name: string): readonly RelationColumn[] {
  if (columns.length < INDEXED_FROM) return columns.filter((column) => sameName(column.name, name));
  if (!indexes.has(columns)) indexes.set(columns, { length: 0, byName: new Map() });
  const index = indexes.get(columns)!;
  for (; index.length < columns.length; index.length++) {
    const column = columns[index.length]!;
    const key = column.name.toLowerCase();
    if (!index.byName.has(key)) index.byName.set(key, []);
    index.byName.get(key)!.push(column);
  }
  return index.byName.get(name.toLowerCase()) ?? [];
}

/** Reads `a.b` as column `b` of table `a`, or else as a column called "a.b", or else as field `b` of column `a`. */
function findAmong(columns: readonly RelationColumn[], parts: readonly string[]): Match | undefined {
  const [first, second] = parts as [string, ...string[]];
  const qualified = second === undefined ? [] : namesakes(columns, second).filter((c) => sameName(c.qualifier, first));
  const dotted = second !== undefined && qualified.length === 0 && findAmong(columns, [parts.join(".")]);
  if (dotted) return dotted;
  const alike = qualified.length > 0 ? qualified : namesakes(columns, first).filter((c) => !c.hidden);
  const used = qualified.length > 0 ? 2 : 1;
  // Case tells apart the columns of one table. Between tables, it is more likely an accident.
  const found = alike.every((c) => c.qualifier === alike[0]!.qualifier) ? answeringTo(alike, parts[used - 1]!) : alike;
  const [column] = found;
  if (column === undefined) return undefined;
  if (found.some(({ attribute }) => attribute.id !== column.attribute.id)) {
    const choices = found.map(qualifiedName).join(" or ");
    fail("AMBIGUOUS_REFERENCE", `"${parts.join(".")}" could mean ${choices}. Give the tables aliases, and qualify it.`);
  }
  return { column: { ...column, name: parts[used - 1]! }, fields: parts.slice(used) };
}

const qualifiedName = ({ qualifier, name }: RelationColumn): string =>
  qualifier === undefined ? quoteName(name) : `${quoteName(qualifier)}.${quoteName(name)}`;

/** The lists of columns that a scope can see, nearest first. */
function tiersOf(scope: Scope): (readonly RelationColumn[])[] {
  return [...scope.tiers, ...(scope.context.outer ? tiersOf(scope.context.outer) : [])];
}

export function findName(parts: readonly string[], scope: Scope): Match | undefined {
  for (const tier of tiersOf(scope)) {
    const match = findAmong(tier, parts);
    if (match) return match;
  }
  return undefined;
}

export const unknownName = (parts: readonly string[], scope: Scope): never =>
  unknownColumn(parts, tiersOf(scope).flat());

const LISTED_COLUMNS = 20;

export function unknownColumn(parts: readonly string[], columns: readonly RelationColumn[]): never {
  const spell = parts.length > 1 ? qualifiedName : ({ name }: RelationColumn) => quoteName(name);
  const names = [...new Set(columns.map(spell))];
  const listed = names.slice(0, LISTED_COLUMNS).join(", ") + (names.length > LISTED_COLUMNS ? ", ..." : "");
  const name = parts.join(".");
  const advice = didYouMean(name, names) || (names.length > 0 ? ` The columns are: ${listed}.` : "");
  return fail("UNRESOLVED_COLUMN", `There is no column "${name}".${advice}`);
}

/** The one visible column with this whole name: dots in it mean nothing. */
export function columnNamed(name: string, columns: readonly RelationColumn[]): RelationColumn {
  const { attribute } = findAmong(columns, [name])?.column ?? unknownColumn([name], columns);
  return columns.find((column) => column.attribute === attribute && sameName(column.name, name))!;
}

/** The column among `columns` that continues `wanted`, a column of an earlier DataFrame. */
export function findBound(wanted: RelationColumn, columns: readonly RelationColumn[]): RelationColumn | undefined {
  const heirs = columns.flatMap((column) => {
    let link: RelationColumn | undefined = sameName(column.name, wanted.name) ? column : undefined;
    while (link !== undefined && link.from !== wanted) link = link.from;
    return link === undefined ? [] : [{ column, joined: link.joined }];
  });
  const direct = heirs.filter(({ joined }) => joined);
  const found = (direct.length > 0 ? direct : heirs).map(({ column }) => column);
  if (found.some(({ attribute }) => attribute.id !== found[0]!.attribute.id)) {
    fail(
      "AMBIGUOUS_SELF_JOIN",
      `Both sides of the join have column "${wanted.name}" from the same DataFrame. ` +
        `Give the sides aliases, as in df.alias("a"), and write col("a.${wanted.name}").`,
    );
  }
  return found[0];
}

export function resolveBound(wanted: RelationColumn, scope: Scope): RelationColumn {
  for (const tier of tiersOf(scope)) {
    const column = findBound(wanted, tier);
    if (column) return column;
  }
  return fail(
    "MISSING_ATTRIBUTES",
    `Column "${wanted.name}" belongs to another DataFrame, or was dropped or replaced in an earlier step. ` +
      `Write col("${wanted.name}") to find it by name.`,
  );
}

/** Reads the text given to `col`: names joined by dots, each perhaps in backticks, and perhaps a last `*`. */
export function parseColumnName(text: string): Syntax {
  const parts: string[] = [];
  const part = /(?:`((?:[^`]|``)*)`|([^.`]+))(\.(?!$)|$)/y;
  for (let match = part.exec(text); match; match = part.exec(text)) {
    const last = match[3] === "";
    if (last && match[2] === "*") return { kind: "star", qualifier: parts };
    parts.push(match[2] ?? match[1]!.replaceAll("``", "`"));
    if (last) return { kind: "name", parts };
  }
  return { kind: "name", parts: [text] };
}

/** `df.col(text)`. A column whose whole name is `text` is preferred, so a name with a dot needs no backticks. */
export function bindColumn(relation: Relation, text: string): Syntax {
  const whole = visibleColumns(relation).some(({ name }) => name === text);
  const syntax = whole ? ({ kind: "name", parts: [text] } as const) : parseColumnName(text);
  if (syntax.kind === "star" && syntax.qualifier.length === 0) return { ...syntax, of: visibleColumns(relation) };
  if (syntax.kind !== "name") return syntax;
  const { column, fields } = findAmong(relation.columns, syntax.parts) ?? unknownColumn(syntax.parts, relation.columns);
  const original = relation.columns.find((c) => c.attribute === column.attribute && sameName(c.name, column.name))!;
  return fields.reduce<Syntax>(
    (child, name) => ({ kind: "extract", child, key: { kind: "literal", value: name, type: STRING } }),
    { kind: "bound", column: original },
  );
}
