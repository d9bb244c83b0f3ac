import type { DataType } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import {
  arrayType,
  type ArrayType,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  dayTimeInterval,
  decimalType,
  DOUBLE,
  INT,
  isIntegral,
  isNumeric,
  LONG,
  mapType,
  type MapType,
  NULL,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  yearMonthInterval,
} from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";
import { canCoerce, isOrderable } from "../../expressions/coercion.js";
import { literal } from "../../expressions/constructors.js";
import { derived, type Parameter } from "./definition.js";

export type Present = NonNullable<Value>;
export type List = readonly Value[];
export type Entries = readonly (readonly [key: Present, value: Value])[];

/** Takes a type, and whatever converts to it implicitly. */
export const coercedTo = <T>(target: DataType): Parameter<T> => ({
  name: typeName(target),
  accept: (type) => (canCoerce(type, target) ? target : undefined),
});

/** Takes the types that pass a test as they are, and an untyped NULL as `ofNull`. */
export const satisfying = <T>(name: string, test: (type: DataType) => boolean, ofNull: DataType): Parameter<T> => ({
  name,
  accept: (type) => (type.kind === "null" ? ofNull : test(type) ? type : undefined),
});

/** Takes one kind of type, with no conversion. */
export const only = <T>(target: DataType, name = typeName(target)): Parameter<T> =>
  satisfying(name, ({ kind }) => kind === target.kind, target);

/** Takes one kind of type, and not even an untyped NULL, which is left for another form. */
export const exactly = <T>(target: DataType, name = typeName(target)): Parameter<T> => ({
  name,
  accept: (type) => (type.kind === target.kind ? type : undefined),
});

export const boolean = coercedTo<boolean>(BOOLEAN);
export const int = coercedTo<number>(INT);
export const long = coercedTo<Integer>(LONG);
export const double = coercedTo<number>(DOUBLE);
export const string = coercedTo<string>(STRING);
export const binary = coercedTo<Uint8Array>(BINARY);
export const date = coercedTo<number>(DATE);
export const instant = coercedTo<Integer>(TIMESTAMP);
export const wallClock = coercedTo<Integer>(TIMESTAMP_NTZ);

export const condition = only<boolean>(BOOLEAN);
export const bytes = exactly<Uint8Array>(BINARY);
export const months = only<number>(yearMonthInterval(), "year-month interval");
export const duration = only<Integer>(dayTimeInterval(), "day-time interval");
export const calendarInterval = exactly<Integer>(CALENDAR_INTERVAL);
export const integral = satisfying<Integer>("integral", isIntegral, INT);
export const decimal = exactly<Integer>(decimalType(10, 0), "decimal");

/** Any number as it is, and a string as a double. */
export const number: Parameter<Integer> = {
  name: "number",
  accept: (type) => (isNumeric(type) ? type : type.kind === "string" || type.kind === "null" ? DOUBLE : undefined),
};

export const anything: Parameter<Present> = { name: "any", accept: (type) => type };

/** Either kind of timestamp as it is; a date or a string as a timestamp. */
export const timestamp: Parameter<Integer> = {
  name: "timestamp",
  accept: (type) => (type.kind === "timestamp_ntz" ? type : instant.accept(type, NULL)),
};

export const array = only<List>(arrayType(NULL), "array");
export const map = only<Entries>(mapType(NULL, NULL), "map");
export const struct = exactly<List>(structType([]), "struct");

// These are given the types of arguments that `array` or `map` has accepted.
export const elementOf = (type: DataType | undefined): DataType => (type as ArrayType).element;
export const keyOf = (type: DataType | undefined): DataType => (type as MapType).key;
export const valueOf = (type: DataType | undefined): DataType => (type as MapType).value;

/** The form's type variable: all the arguments that mention it are brought to their common type. */
export const same: Parameter<Present> = { name: "T", share: (type) => type, accept: (_, shared) => shared };

export const arrayOfSame: Parameter<List> = {
  name: "array<T>",
  share: (type) => (type.kind === "array" ? type.element : NULL),
  accept: (type, shared) => (type.kind === "array" || type.kind === "null" ? arrayType(shared) : undefined),
};

export const mapFromSame: Parameter<Entries> = {
  name: "map<T, V>",
  share: (type) => (type.kind === "map" ? type.key : NULL),
  accept: (type, shared) => (type.kind === "map" ? mapType(shared, type.value) : undefined),
};

/** Narrows a parameter to the types that pass a test once they are coerced. */
export const where = <T>(
  parameter: Parameter<T>,
  test: (type: DataType) => boolean,
  name = parameter.name,
): Parameter<T> => ({
  ...parameter,
  name,
  accept: (type, shared) => {
    const target = parameter.accept(type, shared);
    return target && test(target) ? target : undefined;
  },
});

export const ordered = <T>(parameter: Parameter<T>): Parameter<T> => where(parameter, isOrderable);

/** The same parameter with another idea of what the kernel receives, which is only a matter of types. */
const retyped = <T>(parameter: Parameter<unknown>, changes: Omit<Partial<Parameter<T>>, "receives">): Parameter<T> => ({
  ...parameter,
  receives: undefined,
  ...changes,
});

/** The kernel is called even if this argument is null. */
export const orNull = <T>(parameter: Parameter<T>): Parameter<T | null> => ({ ...parameter, seesNull: true });

export const optional = <T>(parameter: Parameter<T>): Parameter<T | undefined> => ({
  ...parameter,
  occurs: "optional",
});

export const withDefault = <T extends Value>(parameter: Parameter<T>, value: T): Parameter<T> => ({
  ...parameter,
  fallback: () => literal(value, parameter.accept(NULL, NULL)!),
});

/** All the remaining arguments, which may be none. */
export const rest = <T>(parameter: Parameter<T>): Parameter<readonly T[]> => retyped(parameter, { occurs: "rest" });

/** Evaluated only if the kernel asks. */
export const lazy = <T>(parameter: Parameter<T>): Parameter<() => T | null> =>
  retyped(parameter, { passing: "lazy", seesNull: true });

export const constant = <T>(parameter: Parameter<T>): Parameter<T> => ({ ...parameter, passing: "constant" });

/** A lambda whose body is a `body`. It may leave out the parameters past the first `least`. */
export const lambdaOf = <T>(
  name: string,
  least: number,
  types: (args: readonly DataType[]) => readonly DataType[],
  body: Parameter<T>,
): Parameter<(...args: Value[]) => T | null> =>
  retyped(body, { name: `${name} -> ${body.name}`, seesNull: true, lambda: { types, least } });

/** The type of the first argument. */
export const likeFirst = derived("the same type", ([type]) => type!);
