import { declaredType, holds, isRoomyInt } from "../../columns/marks.js";
import type { Query } from "../query.js";
import { alias, bound } from "../syntax.js";

/** The query as a file, a database or Arrow takes it: each column is held as the type that its schema shows. */
export function asDeclared(query: Query): Query {
  if (!query.schema.some(({ type }) => holds(type, isRoomyInt))) return query;
  const columns = query.columns.map((column) => {
    const type = declaredType(column.attribute.type);
    return alias({ kind: "cast", child: bound(column), type, lenient: false }, column.name);
  });
  return query.derive((child) => ({ kind: "select", child, columns }));
}
