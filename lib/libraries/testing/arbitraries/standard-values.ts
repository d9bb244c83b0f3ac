// Values for the schemas of Zod, Valibot and the like. Each part keeps only the candidates that its own schema accepts.
import * as fc from "fast-check";
import { type DataType, UsageError } from "../../../index.js";
import type { StandardSchema } from "../../../tables/dataframe/schema/codec.js";
import type { Outline } from "../../../tables/dataframe/schema/standard/outline.js";
import { validate } from "../../../tables/dataframe/schema/standard/parsing.js";
import { outlineOf, settled } from "../../../tables/dataframe/schema/standard/shapes.js";
import * as edges from "./edges.js";

type Values = fc.Arbitrary<unknown>;

type Overrides = Readonly<Record<string, unknown>>;

const MAX_ELEMENTS = 4;

/** What the schema takes. `overrides` has arbitraries by the path of a field, such as `address.zip`. */
export const inputsOf = (schema: StandardSchema, overrides: Overrides = {}): Values =>
  valuesOf(settled(outlineOf(schema, "input"), outlineOf(schema, "output")), "", overrides);

/** What the schema gives for them. */
export const outputsOf = (schema: StandardSchema, overrides?: Overrides): Values =>
  inputsOf(schema, overrides).map((input) => (validate(schema, input) as { value: unknown }).value);

function valuesOf(outline: Outline, path: string, overrides: Overrides): Values {
  const { schema, nullable, optional } = outline;
  const accepts = (value: unknown): boolean => !schema || "value" in validate(schema, value);
  const candidates = Object.hasOwn(overrides, path)
    ? [overrides[path] as Values]
    : candidatesOf(outline, path, overrides);
  // A filter that passes nothing would never end, so each is tried first.
  const viable = candidates.find((values) => fc.sample(values, { seed: 1, numRuns: 100 }).some(accepts));
  const absent = [...(nullable ? [null] : []), ...(optional ? [undefined] : [])].filter(accepts);
  if (!viable && (candidates.length > 0 || absent.length === 0)) {
    throw new UsageError(
      "UNSUPPORTED_CODEC",
      `Cannot generate values of ${path === "" ? "this schema" : `the field ${path}`}, since it accepts too few. ` +
        `Supply them: arbitraryOf(schema, { ${JSON.stringify(path)}: arbitrary }).`,
    );
  }
  const present = viable ? [{ arbitrary: viable.filter(accepts), weight: 3 }] : [];
  return fc.oneof(...absent.map((value) => ({ arbitrary: fc.constant(value), weight: 1 })), ...present);
}

/** The first of these that the schema accepts at all is used. */
function candidatesOf(outline: Outline, path: string, overrides: Overrides): Values[] {
  const of = (part: Outline, name?: string): Values =>
    valuesOf(part, name === undefined ? `${path}[]` : path === "" ? name : `${path}.${name}`, overrides);
  const lists = <T>(element: fc.Arbitrary<T>): fc.Arbitrary<T[]>[] =>
    [MAX_ELEMENTS, 8 * MAX_ELEMENTS].map((maxLength) => fc.array(element, { maxLength, size: "max" }));
  switch (outline.kind) {
    case "plain":
      return outline.oneOf ? [fc.constantFrom(...outline.oneOf)] : plainValues(outline.type, outline.limits);
    case "array":
      return lists(of(outline.element));
    case "tuple":
      return [fc.tuple(...outline.items.map((item) => of(item)))];
    case "object": {
      const entries = fc.tuple(...outline.fields.map(([name, part]) => fc.tuple(fc.constant(name), of(part, name))));
      return [entries.map((all) => Object.fromEntries(all.filter(([, value]) => value !== undefined)))];
    }
    case "record":
      return lists(fc.tuple(of(outline.key), of(outline.value))).map((list) =>
        list.map((all) => Object.fromEntries(all)),
      );
    case "map":
      return lists(fc.tuple(of(outline.key), of(outline.value))).map((list) => list.map((all) => new Map(all)));
    case "unknown":
      return [edges.anything];
  }
}

const word = fc.constantFrom("ada", "alan", "grace");
const instants = edges.dates(1).map((date) => date.toISOString());

/** Text in the formats that schemas often ask for. */
const FORMATTED: Values[] = [
  word.map((name) => `${name}@example.com`),
  word.map((name) => `https://example.com/${name}`),
  fc.uuid({ version: 4 }),
  instants,
  instants.map((text) => text.slice(0, 10)),
];

function plainValues(type: DataType, limits: readonly number[] = []): Values[] {
  const [min, max] = [Math.floor(Math.min(...limits)), Math.ceil(Math.max(...limits))];
  const isLimited = Number.isSafeInteger(min - 10) && Number.isSafeInteger(max + 10);
  const ranges = isLimited ? [fc.integer({ min: min - 10, max: max + 10 })] : [];
  switch (type.kind) {
    case "string": {
      const sized = isLimited && min >= 0 ? [fc.string({ minLength: min, maxLength: min + 3 })] : [];
      return [edges.strings, ...FORMATTED, ...sized];
    }
    case "boolean":
      return [fc.boolean()];
    case "int":
    case "long":
      // 32 bits, as for `t.Int`, so that sums of them are exact.
      return type.origin === "bigint" ? [edges.bigints] : [edges.integers(-(2 ** 31), 2 ** 31 - 1), ...ranges];
    case "double":
      return [edges.doubles, fc.double({ min: 0, max: 1, noNaN: true }), ...ranges];
    case "timestamp":
      return [
        edges.dates(1),
        fc.date({ min: new Date("2000-01-01"), max: new Date("2050-01-01"), noInvalidDate: true }),
      ];
    case "binary":
      return [edges.bytes];
    default:
      return [];
  }
}
