// A type may carry a mark, which says how its values meet JavaScript. Marks never change how a value is held or
// compared, `typesEqual` ignores them, and they are taken off before a schema is shown or stored.
//
// - A map marked `isRecord` arrives as a plain object, and a struct marked `isTuple` as an array.
// - A long marked `origin: "bigint"` is typed `number | bigint`. In a typed row, any other long is typed `number`.
// - A long marked `origin: "int"` is an int that arithmetic has given room. It is shown and stored as an int.
import type { DataType, Schema } from "./data-type.js";
import { arrayType, field, INT, LONG, mapType, structType } from "./types.js";

export const ANY_LONG: DataType = Object.freeze({ kind: "long", origin: "bigint" });
export const ROOMY_INT: DataType = Object.freeze({ kind: "long", origin: "int" });

export const recordType = (key: DataType, value: DataType): DataType =>
  Object.freeze({ kind: "map", key, value, isRecord: true });

export const tupleType = (fields: Schema): DataType => Object.freeze({ kind: "struct", fields, isTuple: true });

const isTuple = (type: DataType): boolean => type.kind === "struct" && type.isTuple === true;
export const isAnyLong = (type: DataType): boolean => type.kind === "long" && type.origin === "bigint";
export const isRoomyInt = (type: DataType): boolean => type.kind === "long" && type.origin === "int";
export const isRecord = (type: DataType): boolean => type.kind === "map" && type.isRecord === true;

/** The type of a function's result. A long that is computed from one that may be a bigint may be a bigint too. */
export const longAfter = (args: readonly { readonly type: DataType }[], result: DataType): DataType =>
  result.kind === "long" && args.some(({ type }) => isAnyLong(type)) ? ANY_LONG : result;

function partsOf(type: DataType): DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.fields.map((member) => member.type) : [];
}

/** The type around other parts, or the type itself if they are the same. */
function withParts(type: DataType, parts: readonly DataType[]): DataType {
  if (partsOf(type).every((part, i) => part === parts[i])) return type;
  if (type.kind === "array") return arrayType(parts[0]!);
  if (type.kind === "struct")
    return (type.isTuple ? tupleType : structType)(
      type.fields.map((one, i) => field(one.name, parts[i]!, one.nullable)),
    );
  return (isRecord(type) ? recordType : mapType)(parts[0]!, parts[1]!);
}

/** Whether the type, or any type inside it, passes the test. */
export const holds = (type: DataType, test: (part: DataType) => boolean): boolean =>
  test(type) || partsOf(type).some((part) => holds(part, test));

function rewrite(type: DataType, change: (part: DataType) => DataType): DataType {
  const parts = partsOf(type).map((part) => rewrite(part, change));
  return change(withParts(type, parts));
}

/** Rewrites `type` while it looks at the same place in `other`, as far as the two have the same build. */
function rewriteBeside(
  type: DataType,
  other: DataType,
  change: (part: DataType, twin: DataType) => DataType,
): DataType {
  const [own, twins] = [partsOf(type), partsOf(other)];
  if (own.length > 0 && (type.kind !== other.kind || own.length !== twins.length)) return type;
  const parts = own.map((part, i) => rewriteBeside(part, twins[i]!, change));
  return change(withParts(type, parts), other);
}

/** The type as users see it in a schema, and as files store it. */
export const declaredType = (type: DataType): DataType =>
  rewrite(type, (part) => {
    if (part.kind === "long" && part.origin) return part.origin === "int" ? INT : LONG;
    if (part.kind === "struct" && part.isTuple) return structType(part.fields);
    return part.kind === "map" && part.isRecord ? mapType(part.key, part.value) : part;
  });

export const declaredSchema = (schema: Schema): Schema =>
  schema.map((column) => ({ ...column, type: declaredType(column.type) }));

/** The type with an int for each roomy one, and its other marks as they are. */
export const withoutRoom = (type: DataType): DataType => rewrite(type, (part) => (isRoomyInt(part) ? INT : part));

/** `narrow`, with a roomy int wherever it has an int and `wide` has a long. */
export const withRoomOf = (narrow: DataType, wide: DataType): DataType =>
  rewriteBeside(narrow, wide, (part, twin) => (part.kind === "int" && twin.kind === "long" ? ROOMY_INT : part));

/** The type of values that the compiler knows nothing about, so that each of its longs may be a bigint. */
export const withAnyLongs = (type: DataType): DataType =>
  rewrite(type, (part) => (part.kind === "long" && !part.origin ? ANY_LONG : part));

/** `type`, with the marks of `model` in place of its own. It gives `type` itself if they are the same. */
export const withMarksOf = (type: DataType, model: DataType): DataType =>
  rewriteBeside(type, model, (part, twin) => {
    if (part.kind === "long") {
      const wanted = twin.kind === "long" ? twin : LONG;
      return wanted.kind === "long" && wanted.origin === part.origin ? part : wanted;
    }
    if (part.kind === "struct" && isTuple(part) !== isTuple(twin))
      return (isTuple(twin) ? tupleType : structType)(part.fields);
    if (part.kind !== "map" || isRecord(part) === isRecord(twin)) return part;
    return (isRecord(twin) ? recordType : mapType)(part.key, part.value);
  });
