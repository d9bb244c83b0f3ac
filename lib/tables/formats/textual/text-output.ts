import { DataError } from "../../../base/errors/lineal-error.js";
import type { OutputFile } from "../../../base/files/contract.js";
import { iconv } from "../../../base/files/encoding.js";
import type { Vector } from "../../columns/batch.js";
import { microsOf } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { compileFormatter } from "../../columns/datetime-formatter.js";
import { formatDate, formatTimestamp } from "../../columns/datetime-text.js";
import type { TimeZone } from "../../columns/time-zone.js";
import type { Integer, Value } from "../../columns/value.js";
import { valueAt } from "../../columns/vector.js";
import type { Decoded } from "../options.js";
import { excerpt } from "./bad-rows.js";
import { patternOptionFor } from "./date-spellings.js";
import type { Patterns, TEXT_WRITE_OPTIONS } from "./textual-options.js";

/** How much text to gather for one write, far below the longest string. */
const CHUNK_CHARACTERS = 2 ** 18;

/** Writes lines in the chosen encoding. A character that the encoding lacks is an error, never a question mark. */
export function lineWriter(
  file: Pick<OutputFile, "write">,
  options: Decoded<typeof TEXT_WRITE_OPTIONS>,
): (count: number, lineAt: (index: number) => string) => Promise<void> {
  const lineSep = options.lineSep ?? "\n";
  const encode = encoderFor(options.encoding ?? options.charset ?? "utf-8");
  return async (count, lineAt) => {
    for (let index = 0; index < count;) {
      let text = "";
      while (index < count && text.length < CHUNK_CHARACTERS) text += lineAt(index++) + lineSep;
      await file.write(encode(text));
    }
  };
}

function encoderFor(name: string): (text: string) => Uint8Array {
  const encoding = name as "utf-8"; // The option's codec has checked the name.
  const encoder = name === "utf-8" ? undefined : iconv().getEncoder(encoding);
  const survives = (text: string): boolean =>
    name.startsWith("utf")
      ? !/\p{Surrogate}/u.test(text)
      : iconv().decode(iconv().encode(text, encoding), encoding) === text;
  return (text) => {
    if (survives(text)) return encoder?.write(text) ?? Buffer.from(text);
    const lost = [...text].find((character) => !survives(character)) ?? text;
    const advice = name.startsWith("utf")
      ? "It is half of a surrogate pair: a string was cut inside a character."
      : "Write UTF-8 instead.";
    throw new DataError("UNENCODABLE_TEXT", `Cannot write the character ${excerpt(lost)} in ${name}. ${advice}`);
  };
}

/** Dates and timestamps by the user's pattern, or else in ISO 8601 with every digit that they have. */
export function temporalFormatter(type: DataType, patterns: Patterns, zone: TimeZone): (value: Integer) => string {
  const pattern = patterns[patternOptionFor(type)];
  if (pattern !== undefined) {
    const format = compileFormatter(pattern);
    if (type.kind === "date") return (days) => format(microsOf(Number(days)));
    return type.kind === "timestamp" ? (micros) => format(micros, zone) : (micros) => format(micros);
  }
  if (type.kind === "date") return (days) => formatDate(Number(days));
  if (type.kind === "timestamp_ntz") return (micros) => formatTimestamp(micros).replace(" ", "T");
  return (micros) => formatTimestamp(micros, zone).replace(" ", "T") + offsetText(zone.offsetAt(micros));
}

function offsetText(seconds: number): string {
  if (seconds === 0) return "Z";
  const clock = new Date(Math.abs(seconds) * 1000).toISOString().slice(11, 19);
  return (seconds < 0 ? "-" : "+") + clock.replace(/:00$/, "");
}

/** A column's cells as text. A string that many rows share is formatted once. */
export function cellTexts(vector: Vector, type: DataType, format: (value: Value) => string): string[] {
  const { values, valid, dictionary } = vector;
  const texts = new Array<string>(values.length);
  const known = dictionary !== null && dictionary.length <= values.length ? new Array<string>(dictionary.length) : null;
  for (let row = 0; row < texts.length; row++) {
    if (known === null || valid?.[row] === 0) texts[row] = format(valueAt(vector, type, row));
    else texts[row] = known[values[row] as number] ??= format(valueAt(vector, type, row));
  }
  return texts;
}
