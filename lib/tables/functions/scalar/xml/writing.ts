import type { DataType } from "../../../columns/data-type.js";
import { isNested } from "../../../columns/types.js";
import { formatterFor } from "../../../columns/value-text.js";
import type { Value } from "../../../columns/value.js";
import { fail, type Site } from "../definition.js";
import { atomWriter } from "../documents/settings.js";
import type { Entries, List } from "../parameters.js";
import { xmlOptions } from "./options.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const escape = (text: string, marks: RegExp): string =>
  text.replace(marks, (mark) => ENTITIES[mark] ?? `&#x${mark.charCodeAt(0).toString(16)};`);

const checkedName = (name: string): string =>
  /^[\p{L}_:][\p{L}\p{M}\p{N}_:.·-]*$/u.test(name)
    ? name
    : fail("INVALID_PARAMETER_VALUE", `"${name}" cannot be a name in XML. Rename that field or key.`);

type Member = readonly [name: string, type: DataType, value: Value];

function membersOf(type: DataType, value: Value, itemName: string): Member[] {
  // The type says what the value is.
  if (type.kind === "struct") return type.fields.map(({ name, type }, i) => [name, type, (value as List)[i]!]);
  if (type.kind === "map") return (value as Entries).map(([key, item]) => [String(key), type.value, item]);
  return [[itemName, type, value]];
}

/** `to_xml`. A field whose name has the prefix is an attribute, an array is a repeated element, and a null is left out. */
export function xmlWriter({ args, types, zone }: Site): (value: Value) => string {
  const options = xmlOptions("to_xml", args[1]);
  const { attributePrefix, valueTag, nullValue } = options;
  const writers = new Map<DataType, (value: Value) => string>();
  const textOf = (type: DataType, value: Value): string => {
    if (!writers.has(type))
      writers.set(type, type.kind === "binary" ? formatterFor(type, zone, "display") : atomWriter(type, options, zone));
    return value === null ? nullValue! : writers.get(type)!(value);
  };
  const content = (type: DataType, value: Value): string => escape(textOf(type, value), /[&<\r]|(?<=\]\])>/g);
  const isShown = ([, , value]: Member): boolean => value !== null || nullValue !== undefined;
  const isAttribute = ([name]: Member): boolean =>
    attributePrefix !== "" && name.startsWith(attributePrefix) && name !== valueTag;
  const repeated = ([name, type, value]: Member): Member[] =>
    type.kind === "array" && value !== null
      ? (value as List).map((item) => [name, type.element, item])
      : [[name, type, value]];

  function element([name, type, value]: Member, margin: string): string {
    if (!isNested(type) || value === null) return `<${checkedName(name)}>${content(type, value)}</${name}>`;
    const members = membersOf(type, value, options.arrayElementName).filter(isShown);
    const attributes = members
      .filter(isAttribute)
      .map(
        ([key, ...item]) =>
          ` ${checkedName(key.slice(attributePrefix.length))}="${escape(textOf(...item), /[&<"\t\n\r]/g)}"`,
      );
    const children = members
      .filter((member) => !isAttribute(member))
      .flatMap(repeated)
      .filter(isShown);
    const inner = `${margin}    `;
    const body = children.map((child) =>
      child[0] === valueTag ? content(child[1], child[2]) : inner + element(child, inner),
    );
    const opening = `<${checkedName(name)}${attributes.join("")}`;
    if (children.length === 0) return `${opening}/>`;
    return `${opening}>${body.join("")}${children.every(([key]) => key === valueTag) ? "" : margin}</${name}>`;
  }

  return (value) => element([options.rowTag, types[0]!, value], "\n");
}
