import type { Element } from "@xmldom/xmldom";
import type { DataType } from "../../../columns/data-type.js";
import { answeringTo } from "../../../columns/name-matching.js";
import { compareStrings } from "../../../columns/ordering.js";
import { sqlTypeName, typeName } from "../../../columns/type-names.js";
import {
  arrayType,
  BOOLEAN,
  DATE,
  DOUBLE,
  field,
  isNumeric,
  LONG,
  NULL,
  STRING,
  structType,
  TIMESTAMP,
} from "../../../columns/types.js";
import { parserFor } from "../../../columns/value-text.js";
import type { Value } from "../../../columns/value.js";
import { excerpt } from "../../../formats/textual/bad-rows.js";
import { fail, refuse, type Site } from "../definition.js";
import { atomReader, salvager } from "../documents/settings.js";
import { mergedType } from "../variants/schema.js";
import { isElement, isText, parseXml, xmldom } from "./document.js";
import { type XmlOptions, xmlOptions } from "./options.js";

/** An element, or the text of an attribute or between elements. */
type Part = Element | string;

/** What an element holds, by the names of the fields that it would fill. */
function partsOf(element: Element, options: XmlOptions): Map<string, Part[]> {
  const parts = new Map<string, Part[]>();
  const add = (name: string, part: Part): unknown => parts.get(name)?.push(part) ?? parts.set(name, [part]);
  if (!options.excludeAttribute)
    for (const { name, value } of element.attributes) add(options.attributePrefix + name, value);
  let text = "";
  for (const child of [...element.childNodes, undefined]) {
    if (child && isText(child)) text += child.nodeValue;
    if (child && !isElement(child)) continue;
    if (text.trim() !== "") add(options.valueTag, text);
    if (child) add(child.nodeName, child);
    text = "";
  }
  return parts;
}

const hasElements = (element: Element): boolean => Array.from(element.childNodes).some(isElement);

function textOf(part: Part, { ignoreSurroundingSpaces }: XmlOptions): string {
  const markup = (element: Element): string =>
    Array.from(element.childNodes, (child) => new (xmldom().XMLSerializer)().serializeToString(child)).join("");
  const text = typeof part === "string" ? part : hasElements(part) ? markup(part) : (part.textContent ?? "");
  return ignoreSurroundingSpaces ? text.trim() : text;
}

const GROUPED_DIGITS = /^[+-]?\d{1,3}(,\d{3})+(\.\d*)?$/;

/** `from_xml`. */
export function xmlReader({ args, type, zone }: Site): (text: string) => Value {
  if (type.kind !== "struct") refuse(`An XML record is a struct, not ${typeName(type)}.`, "INVALID_SCHEMA");
  const options = xmlOptions("from_xml", args[2]);
  const salvage = salvager(type, options);
  let isWhole: boolean;
  const misfit = (): null => ((isWhole = false), null);

  /** Reads all the parts that share a name. Unless the type is an array, the last one counts. */
  function readerOf(target: DataType): (parts: readonly Part[]) => Value {
    const read = partReader(target.kind === "array" ? target.element : target);
    return (parts) => (target.kind === "array" ? parts.map(read) : read(parts.at(-1)!));
  }

  function partReader(target: DataType): (part: Part) => Value {
    const ofMembers = (read: (members: [string, Part[]][]) => Value) => (part: Part) =>
      typeof part === "string" ? misfit() : read([...partsOf(part, options)]);
    if (target.kind === "struct") {
      const fields = target.fields.map(({ name, type }) => ({ name, read: readerOf(type) }));
      return ofMembers((members) => {
        const values: Value[] = fields.map(() => null);
        for (const [key, parts] of members) {
          const at = fields.indexOf(answeringTo(fields, key)[0]!);
          const value = fields[at]?.read(parts);
          if (!isWhole) break;
          if (value !== undefined) values[at] = value;
        }
        return values;
      });
    }
    if (target.kind === "map") {
      if (target.key.kind !== "string") refuse("The keys of a map that is read from XML must be strings.");
      const read = readerOf(target.value);
      return ofMembers((members) => members.map(([key, parts]) => [key, read(parts)]));
    }
    if (target.kind === "array") {
      const read = readerOf(target);
      return ofMembers((members) => read(members.flatMap(([, parts]) => parts)));
    }
    const parse = atomReader(target, options, zone);
    return (part) => {
      const written = textOf(part, options);
      const text = isNumeric(target) && GROUPED_DIGITS.test(written) ? written.replaceAll(",", "") : written;
      return text === options.nullValue || (text === "" && target.kind !== "string") ? null : (parse(text) ?? misfit());
    };
  }

  const read = partReader(type);
  return (text) => {
    const root = parseXml(text)?.documentElement;
    isWhole = Boolean(root);
    const value = root ? read(root) : null;
    return isWhole ? value : salvage(text, value);
  };
}

const GUESSES = [
  [/^[+-]?\d+$/, LONG],
  [/^[+-]?[\d.]+(e[+-]?\d+)?$/i, DOUBLE],
  [/^(true|false)$/i, BOOLEAN],
  [/^\d{4}-\d\d-\d\d$/, DATE],
  [/^\d{4}-\d\d-\d\d[T ]/, TIMESTAMP],
] as const;

/** `schema_of_xml`. */
export function xmlSchema(text: string, { args, zone }: Site): string {
  const options = xmlOptions("schema_of_xml", args[1]);
  const structOf = (element: Element): DataType =>
    structType(
      [...partsOf(element, options)]
        .sort(([a], [b]) => compareStrings(a, b))
        .map(([name, parts]) => {
          const type = parts.map(typeOf).reduce((a, b) => mergedType(...alike(a, b, options.valueTag), STRING));
          return field(name, parts.length > 1 ? arrayType(type) : type);
        }),
    );
  const typeOf = (part: Part): DataType => {
    if (typeof part !== "string" && (hasElements(part) || (part.hasAttributes() && !options.excludeAttribute)))
      return structOf(part);
    const cell = textOf(part, options);
    if (cell === "" || cell === options.nullValue) return NULL;
    return (
      GUESSES.find(([shape, type]) => shape.test(cell) && parserFor(type, zone)(cell) !== undefined)?.[1] ?? STRING
    );
  };
  const root =
    parseXml(text)?.documentElement ?? fail("MALFORMED_RECORD_IN_PARSING", `${excerpt(text)} is not well-formed XML.`);
  return sqlTypeName(withoutVoid(structOf(root)));
}

/** An element that is repeated in one place is an array in the others too, and one that has attributes a struct. */
function alike(a: DataType, b: DataType, valueTag: string): [DataType, DataType] {
  if (a.kind === "array" || b.kind === "array") {
    const [x, y] = alike(a.kind === "array" ? a.element : a, b.kind === "array" ? b.element : b, valueTag);
    return [arrayType(x), arrayType(y)];
  }
  const hasValue = (type: DataType): boolean =>
    type.kind === "struct" && type.fields.some(({ name }) => name === valueTag);
  const wrapped = (own: DataType, other: DataType): DataType =>
    own.kind !== "struct" && hasValue(other) ? structType([field(valueTag, own)]) : own;
  if (a.kind !== "struct" || b.kind !== "struct") return [wrapped(a, b), wrapped(b, a)];
  const beside = (own: typeof a, other: typeof a): DataType =>
    structType(
      own.fields.map(({ name, type }) =>
        field(name, alike(type, other.fields.find((twin) => twin.name === name)?.type ?? type, valueTag)[0]),
      ),
    );
  return [beside(a, b), beside(b, a)];
}

function withoutVoid(type: DataType): DataType {
  if (type.kind === "array") return arrayType(withoutVoid(type.element));
  if (type.kind === "struct") return structType(type.fields.map(({ name, type }) => field(name, withoutVoid(type))));
  return type.kind === "null" ? STRING : type;
}
