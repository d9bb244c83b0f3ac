import { remote } from "../../../core/closure/remote.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { isFloating, isNumeric } from "../../columns/types.js";
import { formatterFor } from "../../columns/value-text.js";
import type { Integer, Value } from "../../columns/value.js";
import type { WriterFactory } from "../file-format.js";
import { isTemporal } from "../textual/date-spellings.js";
import { cellTexts, lineWriter, temporalFormatter } from "../textual/text-output.js";
import type { JsonWriteOptions } from "./json-options.js";

type Writer = (value: Value) => string;

/** Writes JSON Lines. */
export const jsonWriter = remote(module, (schema: Schema, options: JsonWriteOptions): WriterFactory => {
  const members = memberWriters(schema, options);
  return (file) => {
    const writeLines = lineWriter(file, options);
    return {
      write(batch) {
        const columns = schema.map(({ type }, index) => cellTexts(batch.columns[index]!, type, members[index]!));
        return writeLines(batch.length, (row) => objectText(columns.length, (index) => columns[index]![row]!));
      },
      finish: async () => undefined,
    };
  };
});

/** Each gives `"name":value`, or nothing for a null that is left out. */
function memberWriters(fields: Schema, options: JsonWriteOptions): Writer[] {
  return fields.map(({ name, type }) => {
    const key = `${JSON.stringify(name)}:`;
    const write = valueWriter(type, options);
    return (value) => (value === null && options.ignoreNullFields ? "" : key + write(value));
  });
}

function objectText(count: number, memberAt: (index: number) => string): string {
  let text = "";
  for (let index = 0; index < count; index++) {
    const member = memberAt(index);
    if (member !== "") text += text === "" ? member : `,${member}`;
  }
  return `{${text}}`;
}

function valueWriter(type: DataType, options: JsonWriteOptions): Writer {
  const write = presentWriter(type, options) as Writer; // The type says what it will meet.
  return (value) => (value === null ? "null" : write(value));
}

function presentWriter(type: DataType, options: JsonWriteOptions): (value: never) => string {
  const zone = timeZoneNamed(options.timeZone);
  switch (type.kind) {
    case "string":
      return (text: string) => JSON.stringify(text);
    case "binary":
      return (bytes: Uint8Array) => `"${Buffer.from(bytes).toString("base64")}"`;
    case "array": {
      const element = valueWriter(type.element, options);
      return (elements: Value[]) => `[${elements.map(element).join(",")}]`;
    }
    case "map": {
      const [key, member] = [valueWriter(type.key, options), valueWriter(type.value, options)];
      const quoted = (text: string): string => (text.startsWith('"') ? text : JSON.stringify(text));
      return (entries: [Value, Value][]) => `{${entries.map(([k, v]) => `${quoted(key(k))}:${member(v)}`).join(",")}}`;
    }
    case "struct": {
      const members = memberWriters(type.fields, options);
      return (values: Value[]) => objectText(members.length, (index) => members[index]!(values[index]!));
    }
    default: {
      const format = isTemporal(type) ? temporalFormatter(type, options, zone) : formatterFor(type, zone);
      // JSON has no NaN or infinity, so they go in quotes, as Spark writes them.
      if (isFloating(type)) return (value: number) => (Number.isFinite(value) ? format(value) : `"${value}"`);
      return isNumeric(type) || type.kind === "boolean" ? format : (value: Integer) => JSON.stringify(format(value));
    }
  }
}
