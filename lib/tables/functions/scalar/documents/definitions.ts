import { onDemand } from "../../../../base/on-demand.js";
import type { DataType } from "../../../columns/data-type.js";
import { arrayType, field, INT, isNested, mapType, STRING, structType } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { isObject, type Json, membersOf } from "../../../formats/json/json-value.js";
import { define, derived, type Form, type FunctionDefinition, maybe, remembering, staged } from "../definition.js";
import { anything, constant, optional, orNull, rest, string, struct, where } from "../parameters.js";

const settings = onDemand<typeof import("./settings.js")>(module, "./settings.js");
const jsonText = onDemand<typeof import("./json-text.js")>(module, "./json-text.js");
const jsonValues = onDemand<typeof import("./json-values.js")>(module, "./json-values.js");
const csvValues = onDemand<typeof import("./csv-values.js")>(module, "./csv-values.js");

export const options = optional(
  constant<unknown>({ name: "options", accept: ({ kind }) => (kind === "map" ? mapType(STRING, STRING) : undefined) }),
);

export const bySchema = maybe(derived("the schema's type", (_, args) => settings().typeFrom(args[1]!)));

/** A function of one JSON text, which gives null if that is malformed. */
const inspecting = (result: DataType, inspect: (json: Json) => Value): Form =>
  staged([string], maybe(result), () => {
    const parse = jsonText().jsonParser();
    return (text) => inspect(parse(text) ?? null);
  });

export const documents: FunctionDefinition[] = [
  define(
    "from_json",
    "JSON text as a value of a type such as `'id INT, tags ARRAY<STRING>'`. What does not fit is null, unless the option `mode` is FAILFAST.",
    staged([string, constant(string), options], bySchema, (site) => jsonValues().jsonReader(site)),
  ),
  define(
    "to_json",
    "A struct, an array, a map or a variant as JSON text. Null fields are left out, unless the option `ignoreNullFields` is false.",
    staged(
      [where(anything, (type) => isNested(type) || type.kind === "variant", "struct, array, map or variant"), options],
      STRING,
      (site) => jsonValues().jsonWriter(site),
    ),
  ),
  define(
    "schema_of_json",
    "The type of a sample of JSON, as `from_json` takes it.",
    staged([constant(string), options], STRING, (site) => (text) => jsonValues().jsonSchema(text, site)),
  ),
  define(
    "get_json_object",
    "The part of JSON text at a path such as `$.items[0].name` or `$.items[*].name`, or null.",
    staged([string, string], maybe(STRING), () => {
      const [parse, finderOf] = [jsonText().jsonParser(), remembering(jsonText().compilePath)];
      return (text, path) => {
        const json = parse(text);
        return json === undefined ? null : finderOf(path)(json);
      };
    }),
  ),
  define(
    "json_tuple",
    "One row with the named members of a JSON object, as text in the columns c0, c1 and so on.",
    staged(
      [orNull(string), orNull(string), rest(orNull(string))],
      derived("rows", (types) => arrayType(structType(types.slice(1).map((_, i) => field(`c${i}`, STRING))))),
      () => {
        const { jsonParser, plainText, valuesOf } = jsonText();
        const parse = jsonParser();
        return (text, first, more) => {
          const json = parse(text ?? "") ?? null;
          const members = [first, ...more].map((name) =>
            name === null ? null : (valuesOf(json, name).at(-1) ?? null),
          );
          return [members.map((member) => (member === null ? null : plainText(member)))];
        };
      },
    ),
  ),
  define(
    "json_array_length",
    "The length of a JSON array, or null for any other text.",
    inspecting(INT, (json) => (Array.isArray(json) ? json.length : null)),
  ),
  define(
    "json_object_keys",
    "The keys of a JSON object, or null for any other text.",
    inspecting(arrayType(STRING), (json) => (isObject(json) ? membersOf(json).map(([key]) => key) : null)),
  ),
  define(
    "from_csv",
    "One CSV record as a struct of a type such as `'id INT, name STRING'`. What does not fit is null, unless the option `mode` is FAILFAST.",
    staged([string, constant(string), options], bySchema, (site) => csvValues().csvReader(site)),
  ),
  define(
    "to_csv",
    "A struct as one CSV record.",
    staged([struct, options], STRING, (site) => csvValues().csvWriter(site)),
  ),
  define(
    "schema_of_csv",
    "The type of a sample CSV record, as `from_csv` takes it.",
    staged([constant(string), options], STRING, (site) => (line) => csvValues().csvSchema(line, site)),
  ),
];
