import type { DataType, Schema } from "../../columns/data-type.js";
import { answeringTo } from "../../columns/name-matching.js";
import { arrayType, field, structType, type StructType } from "../../columns/types.js";
import { type Argument, define, derived, form, type FunctionDefinition, maybe, refuse, staged } from "./definition.js";
import {
  anything,
  array,
  constant,
  elementOf,
  int,
  type List,
  orNull,
  rest,
  string,
  struct,
  where,
} from "./parameters.js";

// `field` in call.ts has checked that this is a struct with that many fields.
const fieldAt = (holder: DataType, ordinal: Argument) => (holder as StructType).fields[Number(ordinal.constant())]!;

function namedFields(args: readonly Argument[]): DataType {
  if (args.length % 2 === 1) refuse("named_struct takes a value after each name.", "WRONG_NUM_ARGS");
  const values = args.filter((_, i) => i % 2 === 1);
  return structType(
    values.map(({ type, nullable }, i) => {
      const name = args[2 * i]!.constant();
      if (typeof name !== "string")
        refuse(`Argument ${2 * i + 1} of named_struct is a name, so it must be a constant string.`);
      return field(name, type, nullable);
    }),
  );
}

const fieldsOf = (type: DataType | undefined): Schema => (type as StructType).fields; // `struct` has accepted it.

/** For each field, whether the name refers to it. */
function namedBy(fields: Schema, name: Argument): boolean[] {
  const named = answeringTo(fields, String(name.constant()));
  return fields.map((member) => named.includes(member));
}

function withField([type, , value]: readonly DataType[], [, name]: readonly Argument[]): DataType {
  const [fields, added] = [fieldsOf(type), field(String(name!.constant()), value!)];
  const replaced = namedBy(fields, name!).map((isNamed, i) => (isNamed ? added : fields[i]!));
  return structType(replaced.includes(added) ? replaced : [...fields, added]);
}

function withoutField([type]: readonly DataType[], [, name]: readonly Argument[]): DataType {
  const isDropped = namedBy(fieldsOf(type), name!);
  const kept = fieldsOf(type).filter((_, i) => !isDropped[i]);
  return kept.length > 0 ? structType(kept) : refuse("A struct cannot lose its last field.", "CANNOT_DROP_ALL_FIELDS");
}

export const structs: FunctionDefinition[] = [
  define(
    "withfield",
    "The struct with a field added or replaced, as by `Column.withField`.",
    staged([struct, constant(string), orNull(anything)], derived("struct", withField), ({ type, args }) => {
      const isSet = namedBy(fieldsOf(type), args[1]!);
      return (values, _, value) => isSet.map((set, i) => (set ? value : values[i]!));
    }),
  ),
  define(
    "dropfield",
    "The struct without a field, as by `Column.dropFields`.",
    staged([struct, constant(string)], derived("struct", withoutField), ({ types, args }) => {
      const isDropped = namedBy(fieldsOf(types[0]), args[1]!);
      return (values) => values.filter((_, i) => !isDropped[i]);
    }),
  ),
  define(
    "struct",
    "A struct of the values. A field is named after its column, or else col1, col2 and so on.",
    form(
      [rest(orNull(anything))],
      derived("struct", (_, args) =>
        structType(args.map(({ label, type, nullable }, i) => field(label ?? `col${i + 1}`, type, nullable))),
      ),
      (values) => values,
    ),
  ),
  define(
    "named_struct",
    "A struct of alternating names and values.",
    form(
      [rest(orNull(anything))],
      derived("struct", (_, args) => namedFields(args)),
      (parts) => parts.filter((_, i) => i % 2 === 1),
    ),
  ),
  define(
    "getfield",
    "`struct.name`, by the field's position. On an array of structs it gives that field of each.",
    form(
      [struct, constant(int)],
      // Types that differ only in whether fields are nullable count as equal, so the field's flag proves nothing.
      maybe(derived("the field's type", ([type], args) => fieldAt(type!, args[1]!).type)),
      (fields, ordinal) => fields[ordinal]!,
    ),
    form(
      [where(array, (type) => elementOf(type).kind === "struct", "array<struct>"), constant(int)],
      derived("array", ([type], args) => arrayType(fieldAt(elementOf(type), args[1]!).type)),
      (items, ordinal) => items.map((item) => (item as List | null)?.[ordinal] ?? null), // The parameter says so.
    ),
  ),
];
