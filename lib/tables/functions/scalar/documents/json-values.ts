import { MICROS_PER_SECOND } from "../../../columns/calendar.js";
import type { DataType } from "../../../columns/data-type.js";
import { multiply } from "../../../columns/integer.js";
import { compareStrings } from "../../../columns/ordering.js";
import { sqlTypeName } from "../../../columns/type-names.js";
import { isFloating, isIntegral, isNumeric, STRING } from "../../../columns/types.js";
import { jsonString } from "../../../columns/json-string.js";
import { formatterFor } from "../../../columns/value-text.js";
import type { Value } from "../../../columns/value.js";
import { jsonReadOptions } from "../../../formats/json/json-options.js";
import { isObject, type Json, keysOf, Numeral } from "../../../formats/json/json-value.js";
import { emptyShape, isSpecialNumber, shapeFields, shapeObserver } from "../../../formats/json/shape.js";
import { flag } from "../../../formats/options.js";
import { excerpt } from "../../../formats/textual/bad-rows.js";
import { PATTERN_OPTIONS } from "../../../formats/textual/textual-options.js";
import { fail, refuse, type Site } from "../definition.js";
import { bufferOf, fromStrictBase64 } from "../encodings.js";
import type { Entries, List } from "../parameters.js";
import { variantOfJson } from "../variants/from-json.js";
import { jsonParser, plainText } from "./json-text.js";
import { atomReader, atomWriter, optionsOf, salvager } from "./settings.js";

/** `from_json`. Unlike the reader of files it converts nothing: as in Spark, `"1"` is no number. */
export function jsonReader({ args, type, zone }: Site): (text: string) => Value {
  const options = jsonReadOptions(optionsOf("from_json", args[2]), zone.id);
  const [parse, salvage] = [jsonParser(options), salvager(type, options)];
  let isWhole: boolean;

  // Each reader gives undefined for a value of another type. The nearest struct then has a null for it.
  const readerOf = (target: DataType): ((json: Json) => Value | undefined) => {
    const read = presentReader(target);
    return (json) => (json === null && target.kind !== "variant" ? null : read(json));
  };
  const presentReader = (target: DataType): ((json: Json) => Value | undefined) => {
    if (target.kind === "struct") {
      const fields = target.fields.map(({ name, type }) => ({ name, read: readerOf(type) }));
      return (json) => {
        if (!isObject(json)) return undefined;
        const values = fields.map(({ name, read }) => (Object.hasOwn(json, name) ? read(json[name]!) : null));
        isWhole &&= allRead(values);
        return values.map((value) => value ?? null);
      };
    }
    if (target.kind === "array") {
      const read = readerOf(target.element);
      return (json) => {
        const values = Array.isArray(json) ? json.map(read) : undefined;
        return values && allRead(values) ? values : undefined;
      };
    }
    if (target.kind === "variant") return variantOfJson;
    if (target.kind !== "map") return atomOf(target, atomReader(target, options, zone));
    if (target.key.kind !== "string") refuse("The keys of a map that is read from JSON must be strings.");
    const read = readerOf(target.value);
    return (json) => {
      const entries = isObject(json) ? keysOf(json).map((key) => [key, read(json[key]!)]) : undefined;
      return entries?.every(allRead) ? entries : undefined;
    };
  };

  const read = presentReader(type);
  const wrapsObject = type.kind === "array" && type.element.kind === "struct";
  return (text) => {
    if (text.trim() === "") return null;
    const json = parse(text);
    if (json === undefined) return salvage(text, null);
    isWhole = true;
    const value = read(wrapsObject && isObject(json) ? [json] : json);
    return value !== undefined && isWhole ? value : salvage(text, value ?? null);
  };
}

const allRead = (values: (Value | undefined)[]): values is Value[] => !values.includes(undefined);

function atomOf(type: DataType, fromText: (text: string) => Value | undefined): (json: Json) => Value | undefined {
  if (type.kind === "string") return plainText;
  return (json) => {
    const digits = json instanceof Numeral ? json.text : typeof json === "number" ? String(json) : undefined;
    if (digits !== undefined) {
      if (type.kind === "timestamp")
        return Number.isInteger(json) ? multiply(Number(json), MICROS_PER_SECOND) : undefined;
      return isNumeric(type) ? fromText(digits) : undefined;
    }
    if (type.kind === "boolean") return typeof json === "boolean" ? json : undefined;
    if (typeof json !== "string" || isIntegral(type) || (isFloating(type) && !isSpecialNumber(json))) return undefined;
    return type.kind === "binary" ? (fromStrictBase64(json) ?? undefined) : fromText(json);
  };
}

/** `schema_of_json`. */
export function jsonSchema(text: string, { args, zone }: Site): string {
  const options = jsonReadOptions(optionsOf("schema_of_json", args[1]), zone.id);
  const value = jsonParser(options)(text);
  if (value === undefined) fail("MALFORMED_RECORD_IN_PARSING", `${excerpt(text)} is not JSON.`);
  const shape = emptyShape();
  shapeObserver(options)(shape, { value });
  return sqlTypeName(shapeFields(shape, options, () => undefined)[0]?.type ?? STRING);
}

/** `to_json`. */
export function jsonWriter({ args, types, zone }: Site): (value: Value) => string {
  const options = optionsOf("to_json", args[1]).decode({ ...PATTERN_OPTIONS, ignoreNullFields: flag, sortKeys: flag });
  const objectText = (members: (readonly [name: string, text: string])[]): string => {
    if (options.sortKeys) members.sort(([a], [b]) => compareStrings(a, b));
    return `{${members.map(([name, text]) => `${jsonString(name)}:${text}`).join()}}`;
  };
  const writerOf = (type: DataType): ((value: Value) => string) => {
    const write = presentWriter(type) as (value: Value) => string; // The type says what it will meet.
    return (value) => (value === null ? "null" : write(value));
  };
  const keyWriter = (type: DataType): ((value: Value) => string) => {
    if (type.kind !== "struct") return formatterFor(type, zone);
    const parts = type.fields.map((member) => keyWriter(member.type));
    return (values) => `[${parts.map((write, i) => write((values as List)[i]!)).join()}]`;
  };
  const presentWriter = (type: DataType): ((value: never) => string) => {
    switch (type.kind) {
      case "struct": {
        const fields = type.fields.map(({ name, type }, i) => ({ name, i, write: writerOf(type) }));
        return (values: List) =>
          objectText(
            fields
              .filter(({ i }) => values[i] !== null || options.ignoreNullFields === false)
              .map(({ name, i, write }) => [name, write(values[i]!)]),
          );
      }
      case "array": {
        const write = writerOf(type.element);
        return (values: List) => `[${values.map(write).join()}]`;
      }
      case "map": {
        const [writeKey, write] = [keyWriter(type.key), writerOf(type.value)];
        return (entries: Entries) => objectText(entries.map(([key, value]) => [writeKey(key), write(value)]));
      }
      case "variant":
        return formatterFor(type, zone);
      case "binary":
        return (bytes: Uint8Array) => `"${bufferOf(bytes).toString("base64")}"`;
      default: {
        const write = atomWriter(type, options, zone);
        const isBare = (value: Value): boolean =>
          isFloating(type) ? Number.isFinite(value) : isNumeric(type) || type.kind === "boolean";
        return (value: Value) => (isBare(value) ? write(value) : jsonString(write(value)));
      }
    }
  };
  return writerOf(types[0]!);
}
