import type { FileMetaData, SchemaElement, SchemaTree } from "hyparquet";
import type { DataType, Schema } from "../../../columns/data-type.js";
import { arrayType, field, mapType, NULL, structType } from "../../../columns/types.js";
import { positionOf } from "../../binary/evolution.js";
import { metadataReader } from "../libraries.js";
import { type Hint, rowHint } from "./hints.js";
import { leafType, type LeafType, type TypeOptions } from "./leaf-types.js";

/**
 * How a value is spread over a file's leaf columns. Beside each stored value stand two levels. The definition level
 * says how many of the optional and repeated fields on its path are there, and the repetition level says which list
 * on that path it continues.
 */
export type Shape = Leaf | Struct | List;

interface Node {
  readonly type: DataType;
  /** The definition level from which the value is not null. */
  readonly defined: number;
}

export interface Leaf extends Node, LeafType {
  readonly kind: "leaf";
  /** Its position among a row group's column chunks. */
  readonly index: number;
  readonly element: SchemaElement;
  /** The highest repetition level. */
  readonly depth: number;
  /** Whether it is a column by itself, and no part of a nested one. */
  readonly isColumn: boolean;
}

export interface Struct extends Node {
  readonly kind: "struct";
  readonly fields: Schema;
  readonly children: readonly Shape[];
}

/** An array, or a map, which is a list of key and value structs. It is empty at exactly the level `defined`. */
export interface List extends Node {
  readonly kind: "list";
  /** The repetition level that continues it. */
  readonly depth: number;
  readonly item: Shape;
}

/** What is known of a value from outside Parquet's schema: its writer's hint, and the type that the table wants. */
type Known = { readonly hint?: Hint | undefined; readonly wanted?: DataType | undefined };

/** The shape of a file's rows, by the format's rules for old and new ways of writing lists and maps. */
export function rowShape(metadata: FileMetaData, options: TypeOptions, table: Schema = []): Struct {
  let leaves = 0;

  /** A field with its repetition. A repeated field outside any list is itself a list. */
  function fieldShape(tree: SchemaTree, defined: number, depth: number, known: Known): Shape {
    const { repetition_type } = tree.element;
    if (repetition_type !== "REPEATED")
      return valueShape(tree, defined + Number(repetition_type === "OPTIONAL"), depth, known);
    return list(defined, depth, valueShape(tree, defined + 1, depth + 1, inside(known, 0)));
  }

  function valueShape(tree: SchemaTree, defined: number, depth: number, known: Known): Shape {
    const { element, children } = tree;
    if (children.length === 0 && element.type !== undefined) {
      return {
        kind: "leaf",
        index: leaves++,
        element,
        defined,
        depth,
        isColumn: depth === 0 && tree.path.length === 1,
        ...leafType(element, options, known.hint, known.wanted),
      };
    }
    const repeated =
      children.length === 1 && children[0]!.element.repetition_type === "REPEATED" ? children[0] : undefined;
    const annotation = element.logical_type?.type ?? element.converted_type;
    if (repeated && annotation === "LIST") {
      const isWrapper =
        repeated.children.length === 1 &&
        repeated.children[0]!.element.repetition_type !== "REPEATED" &&
        !["array", `${element.name}_tuple`].includes(repeated.element.name);
      const item = isWrapper
        ? fieldShape(repeated.children[0]!, defined + 1, depth + 1, inside(known, 0))
        : valueShape(repeated, defined + 1, depth + 1, inside(known, 0));
      return list(defined, depth, item);
    }
    if (repeated?.children.length === 2 && (annotation === "MAP" || annotation === "MAP_KEY_VALUE")) {
      const entry = struct(repeated, defined + 1, depth + 1, known);
      return { ...list(defined, depth, entry), type: mapType(entry.fields[0]!.type, entry.fields[1]!.type) };
    }
    return struct(tree, defined, depth, known);
  }

  function struct(tree: SchemaTree, defined: number, depth: number, known: Known): Struct {
    const children = tree.children.map((child, i) =>
      fieldShape(child, defined, depth, inside(known, i, child.element.name)),
    );
    const fields = children.map(({ type }, i) => field(tree.children[i]!.element.name, type));
    return { kind: "struct", type: fields.length > 0 ? structType(fields) : NULL, defined, fields, children };
  }

  const known = { hint: rowHint(metadata.key_value_metadata), wanted: structType(table) };
  return struct(metadataReader().parquetSchema(metadata), 0, 0, known);
}

const list = (defined: number, depth: number, item: Shape): List => ({
  kind: "list",
  type: arrayType(item.type),
  defined,
  depth: depth + 1,
  item,
});

function inside({ hint, wanted }: Known, position: number, name = ""): Known {
  const part =
    wanted?.kind === "struct"
      ? wanted.fields[positionOf(name, wanted.fields)]?.type
      : wanted?.kind === "map"
        ? [wanted.key, wanted.value][position]
        : wanted?.kind === "array"
          ? wanted.element
          : undefined;
  return { hint: hint?.children?.[position], wanted: part };
}

export const leavesOf = (shape: Shape): Leaf[] =>
  shape.kind === "leaf" ? [shape] : shape.kind === "list" ? leavesOf(shape.item) : shape.children.flatMap(leavesOf);
