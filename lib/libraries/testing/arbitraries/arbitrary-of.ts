// Codecs are read by their `_tag`, so this works with whichever copy of io-ts the user has.
import * as fc from "fast-check";
import type * as t from "io-ts";
import { UsageError } from "../../../index.js";
import { invalid } from "../../arguments.js";
import {
  type Codec,
  type IoTsCodec,
  isIoTsCodec,
  isStandardSchema,
  type StandardSchema,
} from "../../../tables/dataframe/schema/codec.js";
import type { ColumnCodec, MapCodec } from "../../../tables/dataframe/schema/codecs.js";
import { columnValues } from "./column-values.js";
import * as edges from "./edges.js";
import { inputsOf, outputsOf } from "./standard-values.js";

/** A fast-check arbitrary, from any copy of fast-check. */
export interface AnyArbitrary<A> {
  generate(...args: never[]): { readonly value: A };
}

/** Where single records come from: a codec or an arbitrary, of these values or of fewer, as `t.Int` is of numbers. */
export type Input<A> = t.Decoder<never, A> | StandardSchema<A> | AnyArbitrary<A>;

/** Arbitraries to use in place of some codecs, by the codec's name. For Zod and Valibot, by the path of a field. */
export type Overrides = Readonly<Record<string, AnyArbitrary<unknown>>>;

type Tagged =
  | t.StringType
  | t.NumberType
  | t.BigIntType
  | t.BooleanType
  | t.NullType
  | t.UndefinedType
  | t.VoidType
  | t.UnknownType
  | t.AnyType
  | t.AnyArrayType
  | t.AnyDictionaryType
  | t.LiteralType<string | number | boolean>
  | t.KeyofType<Record<string, unknown>>
  | t.RefinementType<IoTsCodec>
  | t.RecursiveType<IoTsCodec>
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

/** How often a recursive codec may occur inside itself. */
const MAX_NESTING = 4;
const MAX_ELEMENTS = 4;
const PLAIN = { noNullPrototype: true };

/** The decoded values of a codec. They lean to the edges, and repeat often enough to serve as keys. */
export function arbitraryOf<A>(codec: Codec<A>, overrides: Overrides = {}): fc.Arbitrary<A> {
  if (isStandardSchema(codec)) return outputsOf(codec, overrides) as fc.Arbitrary<A>;
  if (!isIoTsCodec(codec)) throw invalid("arbitraryOf", "an io-ts codec, or a Zod or Valibot schema", codec);
  return (valuesOf(codec, overrides, []) ?? giveUp(codec, "it has no finite value")) as fc.Arbitrary<A>;
}

export function arbitraryFrom<A>(input: Input<A>, user: string): fc.Arbitrary<A> {
  if (isCodec(input)) return arbitraryOf<A>(input as Codec<A>);
  if ("generate" in Object(input)) return input as fc.Arbitrary<A>;
  throw invalid(user, "an io-ts codec or a fast-check arbitrary", input);
}

/** The rows to give `createDataFrame` with this codec. A Zod or Valibot schema is run there, so it needs its input. */
export const rowsFor = (codec: Codec): Input<unknown> => (isStandardSchema(codec) ? inputsOf(codec) : codec);

type Values = fc.Arbitrary<unknown>;

/** Gives nothing where a recursion must end. An array there is empty, and a union takes its other members. */
function valuesOf(given: IoTsCodec, overrides: Overrides, entered: readonly IoTsCodec[]): Values | undefined {
  if (Object.hasOwn(overrides, given.name)) return overrides[given.name] as Values;
  const of = (part: IoTsCodec): Values | undefined => valuesOf(part, overrides, entered);
  const codec = given as Tagged; // Any other codec has no known tag, and goes to the default branch.
  switch (codec._tag) {
    case "StringType":
      return edges.strings;
    case "NumberType":
      return edges.doubles;
    case "BigIntType":
      return edges.bigints;
    case "BooleanType":
      return fc.boolean();
    case "NullType":
      return fc.constant(null);
    case "UndefinedType":
    case "VoidType":
      return fc.constant(undefined);
    case "UnknownType":
    case "AnyType":
      return edges.anything;
    case "LiteralType":
      return fc.constant(codec.value);
    case "KeyofType":
      return either(Object.keys(codec.keys).map((key) => fc.constant(key)));
    case "ColumnCodec":
      return columnValues(codec.columnType);
    case "RefinementType": {
      // 32 bits, so that sums of them are exact.
      const whole = codec.name === "Int" || codec.name === "Integer";
      const base = whole ? edges.integers(-(2 ** 31), 2 ** 31 - 1) : of(codec.type);
      return base && accepted(codec, base);
    }
    case "RecursiveType":
      if (entered.filter((outer) => outer === given).length === MAX_NESTING) return undefined;
      return valuesOf(codec.type, overrides, [...entered, given]);
    case "ReadonlyType":
    case "ExactType":
      return of(codec.type);
    case "AnyArrayType":
      return listOf(edges.anything);
    case "ArrayType":
    case "ReadonlyArrayType":
      return listOf(of(codec.type));
    case "TupleType":
      return all(codec.types.map(of));
    case "AnyDictionaryType":
      return listOf(all([edges.strings, edges.anything])).map(toObject);
    case "DictionaryType": {
      const listed = namesIn(codec.domain);
      if (listed) return all(listed.map((name) => all([fc.constant(name), of(codec.codomain)])))?.map(toObject);
      return accepted(codec, listOf(all([of(codec.domain), of(codec.codomain)])).map(toObject));
    }
    case "MapCodec":
      return listOf(all([of(codec.domain), of(codec.codomain)])).map(
        (entries) => new Map(entries as [unknown, unknown][]),
      );
    case "InterfaceType":
      return all(Object.entries(codec.props).map(([name, part]) => all([fc.constant(name), of(part)])))?.map(toObject);
    case "PartialType": {
      const fields = Object.entries(codec.props).map(([name, part]) => [name, of(part)] as const);
      return fc.record(Object.fromEntries(fields.filter(([, values]) => values)) as Record<string, Values>, {
        ...PLAIN,
        requiredKeys: [],
      });
    }
    case "UnionType":
      return either(codec.types.map(of));
    case "IntersectionType": {
      const merged = all(codec.types.map(of))?.map((parts) =>
        parts.every(isObject) ? Object.assign({}, ...parts) : parts[0],
      );
      return merged && accepted(codec, merged);
    }
    default:
      return handWritten(given);
  }
}

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

const toObject = (entries: unknown[]): object => Object.fromEntries(entries as [string, unknown][]);

const listOf = (element: Values | undefined): fc.Arbitrary<unknown[]> =>
  element ? fc.array(element, { maxLength: MAX_ELEMENTS }) : fc.constant(null).map(() => []);

const all = (parts: (Values | undefined)[]): fc.Arbitrary<unknown[]> | undefined =>
  parts.every((part) => part !== undefined) ? fc.tuple(...parts) : undefined;

function either(members: (Values | undefined)[]): Values | undefined {
  const possible = members.filter((member) => member !== undefined);
  return possible.length > 0 ? fc.oneof({ withCrossShrink: true }, ...possible) : undefined;
}

/** The keys of a record whose domain lists them. io-ts then wants every one. */
function namesIn(domain: IoTsCodec): string[] | undefined {
  const codec = domain as Tagged;
  if (codec._tag === "KeyofType") return Object.keys(codec.keys);
  if (codec._tag === "LiteralType") return [String(codec.value)];
  const lists = codec._tag === "UnionType" ? codec.types.map(namesIn) : [undefined];
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

const isViable = (codec: IoTsCodec, candidates: Values): boolean =>
  fc.sample(candidates, { seed: 1, numRuns: 500 }).some((value) => codec.is(value));

/** A filter that passes nothing would never end, so it is tried first. */
const accepted = (codec: IoTsCodec, candidates: Values): Values =>
  isViable(codec, candidates)
    ? candidates.filter((value) => codec.is(value))
    : giveUp(codec, "it accepts too few values");

/** A codec such as `DateFromISOString` shows what it holds by what it accepts. */
function handWritten(codec: IoTsCodec): Values {
  const kinds: Values[] = [
    edges.strings,
    edges.doubles,
    edges.bigints,
    edges.dates(1),
    edges.bytes,
    fc.boolean(),
    fc.constant(null),
  ];
  const viable = either(kinds.filter((kind) => isViable(codec, kind)));
  return viable ? accepted(codec, viable) : giveUp(codec, "its structure is unknown");
}

function giveUp(codec: IoTsCodec, reason: string): never {
  throw new UsageError(
    "UNSUPPORTED_CODEC",
    `Cannot generate values of ${codec.name}, since ${reason}. Supply them: arbitraryOf(codec, { ${JSON.stringify(codec.name)}: arbitrary }).`,
  );
}

export const isCodec = (given: unknown): given is Codec => isIoTsCodec(given) || isStandardSchema(given);
