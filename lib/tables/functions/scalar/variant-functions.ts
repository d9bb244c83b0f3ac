import { onDemand } from "../../../base/on-demand.js";
import type { DataType } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { typeName } from "../../columns/type-names.js";
import { BOOLEAN, isNested, STRING, VARIANT } from "../../columns/types.js";
import type { Variant } from "../../columns/variant.js";
import { canCast, fitsVariant } from "../../expressions/coercion.js";
import { casterFor } from "./casts.js";
import {
  type Argument,
  attempting,
  define,
  derived,
  fail,
  form,
  type Form,
  type FunctionDefinition,
  maybe,
  refuse,
  remembering,
  staged,
} from "./definition.js";
import { anything, constant, only, optional, orNull, string, where } from "./parameters.js";
import { toVariant } from "./variants/casts.js";
import { variantType, variantTypeName } from "./variants/schema.js";

const jsonText = onDemand<typeof import("./documents/json-text.js")>(module, "./documents/json-text.js");
const fromJson = onDemand<typeof import("./variants/from-json.js")>(module, "./variants/from-json.js");

const variant = only<Variant>(VARIANT);

const parseJson = define(
  "parse_json",
  "JSON text as a variant: a value that carries its own type. A repeated key is an error.",
  staged([string], VARIANT, () => {
    const parse = jsonText().jsonParser({ allowSingleQuotes: false, allowNonNumericNumbers: false });
    return (text) => {
      const json = parse(text);
      return (
        (json === undefined ? undefined : fromJson().variantOfJson(json)) ??
        fail(
          "MALFORMED_RECORD_IN_PARSING",
          `'${text.length > 100 ? `${text.slice(0, 100)}...` : text}' is not JSON, or repeats a key. Use try_parse_json to get null for it.`,
        )
      );
    };
  }),
);

const STEP = /\.([^.[]+)|\['([^'?]+)'\]|\["([^"?]+)"\]|\[(\d+)\]/gy;

function stepsOf(path: string): (string | number)[] {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([whole]) => whole).join("")}` !== path)
    fail("INVALID_VARIANT_GET_PATH", `'${path}' is not a path. Write it like $.items[0].name or $['a b'].`);
  return matches.map(([, name, single, double, index]) => name ?? single ?? double ?? Number(index));
}

function partAt(whole: Variant | undefined, step: string | number): Variant | undefined {
  if (whole?.[0] === "array") return typeof step === "number" ? whole[1][step] : undefined;
  return whole?.[0] === "object" ? whole[1].find(([key]) => key === step)?.[1] : undefined;
}

function targetOf(argument: Argument | undefined): DataType {
  const type = argument ? parseType(String(argument.constant())) : VARIANT;
  return canCast(VARIANT, type) ? type : refuse(`A variant cannot be read as ${typeName(type)}.`);
}

const getter = (lenient: boolean): Form =>
  staged(
    [variant, string, optional(constant(string))],
    maybe(derived("the named type", (_, args) => targetOf(args[2]))),
    ({ type, zone }) => {
      const [compile, convert] = [remembering(stepsOf), casterFor(VARIANT, type, zone, lenient)];
      return (whole, path) => {
        const part = compile(path).reduce(partAt, whole);
        return part ? convert(part) : null;
      };
    },
  );

export const variants: FunctionDefinition[] = [
  parseJson,
  attempting("try_parse_json", parseJson),
  define(
    "to_variant_object",
    "A struct, an array or a map with string keys as a variant.",
    staged(
      [where(anything, (type) => isNested(type) && fitsVariant(type), "struct, array or map")],
      VARIANT,
      ({ types }) => toVariant(types[0]!),
    ),
  ),
  define(
    "variant_get",
    "The part of a variant at a path such as `$.items[0].name`, cast to the named type, or null if there is none.",
    getter(false),
  ),
  define("try_variant_get", "Like `variant_get`, but null for what cannot be cast.", getter(true)),
  define(
    "is_variant_null",
    "Whether a variant holds JSON's null. SQL's null does not.",
    form([orNull(variant)], BOOLEAN, (value) => value?.[0] === "null"),
  ),
  define(
    "schema_of_variant",
    "The type of what a variant holds.",
    form([variant], STRING, (value) => variantTypeName(variantType(value))),
  ),
];
