// Codecs are read by their `_tag`, so this works with whichever copy of io-ts the user has, and loads none.
import type * as t from "io-ts";
import { UsageError } from "../../../base/errors/lineal-error.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { ANY_LONG, recordType, tupleType } from "../../columns/marks.js";
import { checkNesting, MAX_TYPE_DEPTH, typeTooDeep } from "../../columns/nesting.js";
import {
  arrayType,
  BINARY,
  BOOLEAN,
  DOUBLE,
  field,
  LONG,
  mapType,
  NULL,
  STRING,
  structType,
  TIMESTAMP,
  typesEqual,
} from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import type { IoTsCodec } from "./codec.js";
import type { ColumnCodec, MapCodec } from "./codecs.js";
import { type Constraint, type Shape, shapeOfType } from "./shape.js";

type Tagged =
  | t.StringType
  | t.NumberType
  | t.BigIntType
  | t.BooleanType
  | t.NullType
  | t.UndefinedType
  | t.VoidType
  | t.LiteralType<string | number | boolean>
  | t.KeyofType<Record<string, unknown>>
  | t.RefinementType<IoTsCodec>
  | t.ReadonlyType<IoTsCodec>
  | t.ExactType<IoTsCodec>
  | t.ArrayType<IoTsCodec>
  | t.ReadonlyArrayType<IoTsCodec>
  | t.TupleType<IoTsCodec[]>
  | t.DictionaryType<IoTsCodec, IoTsCodec>
  | t.InterfaceType<t.Props>
  | t.PartialType<t.Props>
  | t.UnionType<IoTsCodec[]>
  | t.IntersectionType<IoTsCodec[]>
  | ColumnCodec<unknown>
  | MapCodec<unknown, unknown>;

const compiled = new WeakMap<IoTsCodec, Shape>();

/** What a codec means for a column. It describes decoded values: a codec's own parsing is not run. */
export function shapeOf(codec: IoTsCodec): Shape {
  if (!compiled.has(codec)) {
    const shape = read(codec, "");
    checkNesting(shape.type);
    compiled.set(codec, shape);
  }
  return compiled.get(codec)!;
}

const plain = (type: DataType): Shape => shapeOfType(type, type.kind === "null");

const constrained = (shape: Shape, constraint: Constraint): Shape => ({
  ...shape,
  constraints: [...shape.constraints, constraint],
});

const byTest = ({ name, is }: IoTsCodec): Constraint => ({ name, test: is });

/** How many codecs enclose the one that is being read. A level of a type often takes two, as a nullable array does. */
let depth = 0;

function read(codec: IoTsCodec, path: string): Shape {
  try {
    if (++depth > 2 * MAX_TYPE_DEPTH) throw typeTooDeep();
    return readByTag(codec, path);
  } finally {
    depth--;
  }
}

function readByTag(given: IoTsCodec, path: string): Shape {
  const codec = given as Tagged; // Any other codec has no known tag, and goes to the default branch.
  switch (codec._tag) {
    case "StringType":
      return plain(STRING);
    case "NumberType":
      return plain(DOUBLE);
    case "BigIntType":
      return plain(ANY_LONG);
    case "BooleanType":
      return plain(BOOLEAN);
    case "NullType":
    case "UndefinedType":
    case "VoidType":
      return plain(NULL);
    case "ColumnCodec":
      return plain(codec.columnType);
    case "LiteralType":
      return constrained(plain(literalType(codec.value)), { name: codec.name, oneOf: [codec.value] });
    case "KeyofType":
      return constrained(plain(STRING), { name: codec.name, oneOf: Object.keys(codec.keys) });
    case "RefinementType": {
      const base = read(codec.type, path);
      if (base.type.kind === "double" && (codec.name === "Int" || codec.name === "Integer"))
        return { ...base, type: LONG };
      return constrained(base, { name: codec.name, test: codec.predicate });
    }
    case "ReadonlyType":
    case "ExactType":
      return read(codec.type, path);
    case "ArrayType":
    case "ReadonlyArrayType": {
      const element = read(codec.type, `${path}[]`);
      return { ...plain(arrayType(element.type)), parts: [element] };
    }
    case "DictionaryType":
    case "MapCodec": {
      const [key, value] = [read(codec.domain, path), read(codec.codomain, `${path}[]`)];
      if (codec._tag === "DictionaryType" && key.type.kind === "string") return record(key, value);
      return { ...plain(mapType(key.type, value.type)), parts: [key, value] };
    }
    case "TupleType":
      return struct(
        codec.types.map((part, i) => [`_${i + 1}`, read(part, `${path}[${i}]`)]),
        tupleType,
      );
    case "InterfaceType":
    case "PartialType":
      return struct(
        Object.entries(codec.props).map(([name, part]) => {
          const shape = read(part, `${path}.${name}`);
          return [name, codec._tag === "PartialType" ? { ...shape, nullable: true } : shape];
        }),
      );
    case "UnionType":
      return union(codec, path);
    case "IntersectionType":
      return codec.types.map((part) => read(part, path)).reduce((a, b) => both(a, b) ?? refuse(codec, path));
    default:
      return probe(given, path);
  }
}

const literalType = (value: string | number | boolean): DataType =>
  typeof value === "string"
    ? STRING
    : typeof value === "boolean"
      ? BOOLEAN
      : Number.isSafeInteger(value)
        ? LONG
        : DOUBLE;

const struct = (
  fields: readonly (readonly [string, Shape])[],
  make: (fields: Schema) => DataType = structType,
): Shape => ({
  ...plain(make(fields.map(([name, { type, nullable }]) => field(name, type, nullable)))),
  parts: fields.map(([, shape]) => shape),
});

/** An object with any keys. If `key` lists them, then each must be there, as the record's type says. */
function record(key: Shape, value: Shape): Shape {
  const shape = { ...plain(recordType(key.type, value.type)), parts: [key, value] };
  const keys = key.constraints.flatMap((constraint) => ("oneOf" in constraint ? (constraint.oneOf as string[]) : []));
  return keys.length === 0 ? shape : constrained(shape, { name: `an object with ${keys.join(", ")}`, keys });
}

const isNumber = ({ kind }: DataType): boolean => kind === "long" || kind === "double";

function union(codec: t.UnionType<IoTsCodec[]>, path: string): Shape {
  const members = codec.types.map((part) => read(part, path));
  const nullable = members.some((member) => member.nullable);
  const present = members.filter((member) => member.type.kind !== "null");
  const [first = plain(NULL), ...others] = present;
  if (others.length === 0) return { ...first, nullable };
  const alike = others.every((other) => typesEqual(other.type, first.type));
  if (first.parts.length > 0 || !(alike || present.every((member) => isNumber(member.type)))) refuse(codec, path);
  const shape = shapeOfType(alike ? commonType(present.map(({ type }) => type))! : DOUBLE, nullable);
  if (present.some((member) => member.constraints.length === 0 && typesEqual(member.type, shape.type))) return shape;
  const lists = present.map(({ constraints: [only, more] }) =>
    only && !more && "oneOf" in only ? only.oneOf : undefined,
  );
  const listed = lists.every((list) => list !== undefined);
  return constrained(shape, listed ? { name: codec.name, oneOf: lists.flat() } : byTest(codec));
}

/** The shape of the values that have both shapes, if a column can hold them. */
function both(a: Shape, b: Shape): Shape | undefined {
  const common = { nullable: a.nullable && b.nullable, constraints: [...a.constraints, ...b.constraints] };
  if (a.type.kind !== "struct" || b.type.kind !== "struct") {
    if (isNumber(a.type) && isNumber(b.type)) return { ...(a.type.kind === "long" ? a : b), ...common };
    return typesEqual(a.type, b.type) && a.parts.length === 0 ? { ...a, ...common } : undefined;
  }
  const fields = new Map(a.type.fields.map(({ name }, i) => [name, a.parts[i]!]));
  for (const [i, { name }] of b.type.fields.entries()) {
    const merged = fields.has(name) ? both(fields.get(name)!, b.parts[i]!) : b.parts[i];
    if (!merged) return undefined;
    fields.set(name, merged);
  }
  return { ...struct([...fields]), ...common };
}

const SAMPLES: readonly (readonly [DataType, readonly unknown[]])[] = [
  [TIMESTAMP, [new Date(0)]],
  [BINARY, [Buffer.alloc(1)]],
  [STRING, ["", "text"]],
  [DOUBLE, [0, 1, 0.5]],
  [BOOLEAN, [true, false]],
];

/** A hand-written codec, such as `DateFromISOString`, shows its type by which samples it accepts. */
function probe(codec: IoTsCodec, path: string): Shape {
  const [match, another] = SAMPLES.filter(([, samples]) => samples.some((sample) => codec.is(sample)));
  if (!match || another) refuse(codec, path);
  return constrained(shapeOfType(match[0], codec.is(null)), byTest(codec));
}

function refuse(codec: IoTsCodec, path: string): never {
  throw new UsageError(
    "UNSUPPORTED_CODEC",
    `No column type holds the codec ${codec.name}${path === "" ? "" : `, given for "${path.replace(/^\./, "")}"`}. ` +
      `A column has one type: use t.string, t.number, t.boolean, t.array, t.type or one of Lineal's codecs, ` +
      `perhaps refined, or in a union with t.null.`,
  );
}
