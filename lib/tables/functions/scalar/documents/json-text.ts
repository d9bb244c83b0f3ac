import { formatDouble } from "../../../columns/float-text.js";
import { jsonString } from "../../../columns/json-string.js";
import { ExactParser } from "../../../formats/json/exact-parser.js";
import type { JsonReadOptions } from "../../../formats/json/json-options.js";
import { isObject, type Json, membersOf, Numeral, Refusal, writtenMembers } from "../../../formats/json/json-value.js";

/** Parses as strictly as Spark does, unless the options say otherwise. Text that is not JSON gives undefined. */
export function jsonParser(options: Partial<JsonReadOptions> = {}): (text: string) => Json | undefined {
  const parser = new ExactParser({ allowComments: false, ...options });
  return (text) => {
    try {
      return parser.parse(text);
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  };
}

/** JSON as Spark writes what it has parsed: without spaces, and with fractions as doubles. */
function compact(json: Json): string {
  if (json instanceof Numeral) return /^-?\d+$/.test(json.text) ? json.text : formatDouble(Number(json.text));
  if (Array.isArray(json)) return `[${json.map(compact).join()}]`;
  if (!isObject(json)) return typeof json === "string" ? jsonString(json) : String(json);
  return `{${membersOf(json)
    .map(([key, member]) => `${jsonString(key)}:${compact(member)}`)
    .join()}}`;
}

/** A string as it is, and anything else as JSON. */
export const plainText = (json: Json): string => (typeof json === "string" ? json : compact(json));

/** The member of an object, or null. */
const memberOf = (json: Json, key: string): Json => (isObject(json) && Object.hasOwn(json, key) ? json[key]! : null);

/** The values other than null that an object has for a key, which it may repeat. */
export function valuesOf(json: Json, key: string): Json[] {
  const repeating = isObject(json) ? writtenMembers.get(json) : undefined;
  const values = repeating?.filter(([name]) => name === key).map(([, value]) => value) ?? [memberOf(json, key)];
  return values.filter((value) => value !== null);
}

const EVERY = Symbol("[*]");
type Step = string | number | typeof EVERY;

const STEP = /\.(?!\*)([^.[]+)|\['([^'?]+)'\]|\[(\d+|\*)\]/gy;

/** Compiles a path such as `$.a[0]['b c'][*]`. One that is malformed finds nothing. */
export function compilePath(path: string): (json: Json) => string | null {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([whole]) => whole).join("")}` !== path) return () => null;
  const steps = matches.map(
    ([, name, quoted, index]): Step => name ?? quoted ?? (index === "*" ? EVERY : Number(index)),
  );
  return (json) => {
    const found = follow(json, steps, false);
    if (found === undefined) return null;
    return steps.includes(EVERY) ? compact(found) : plainText(found);
  };
}

/** As in Spark, a lone match of the outermost `[*]` stands by itself, and `[*][*]` flattens. */
function follow(json: Json, [step, ...rest]: readonly Step[], keepsArray: boolean): Json | undefined {
  if (step === undefined) return json;
  if (typeof step === "string") {
    return valuesOf(json, step)
      .map((value) => follow(value, rest, keepsArray))
      .find((match) => match !== undefined);
  }
  if (!Array.isArray(json)) return undefined;
  if (step !== EVERY)
    return step < json.length ? follow(json[step]!, rest, keepsArray || rest[0] === EVERY) : undefined;
  if (rest[0] === EVERY) return follow(flattened(json), rest, true);
  const found = json.map((element) => follow(element, rest, true)).filter((match) => match !== undefined);
  return found.length > 1 || (keepsArray && found.length > 0) ? found : found[0];
}

const flattened = (json: Json): Json[] => (Array.isArray(json) ? json.flatMap(flattened) : [json]);
