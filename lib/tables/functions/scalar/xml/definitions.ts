import { onDemand } from "../../../../base/on-demand.js";
import type { DataType } from "../../../columns/data-type.js";
import { fromDouble } from "../../../columns/integer.js";
import { arrayType, BOOLEAN, DOUBLE, FLOAT, INT, LONG, SHORT, STRING } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { define, fail, type FunctionDefinition, maybe, staged } from "../definition.js";
import { bySchema, options } from "../documents/definitions.js";
import { checkerFor } from "../overflow.js";
import { constant, string, struct } from "../parameters.js";
import type { XPathResult } from "./paths.js";

const paths = onDemand<typeof import("./paths.js")>(module, "./paths.js");
const reading = onDemand<typeof import("./reading.js")>(module, "./reading.js");
const writing = onDemand<typeof import("./writing.js")>(module, "./writing.js");

/** An empty text or path gives null. */
const atPath = (names: string, doc: string, type: DataType, read: (result: XPathResult) => Value): FunctionDefinition =>
  define(
    names,
    doc,
    staged([string, string], maybe(type), () => {
      const evaluate = paths().pathEvaluator();
      return (text, path) => (text === "" || path === "" ? null : read(evaluate(text, path)));
    }),
  );

const wholeAtPath = (name: string, type: DataType): FunctionDefinition =>
  atPath(name, "The whole part of the number at an XPath, or 0 if there is none.", type, (result) => {
    const number = result.numberValue() || 0;
    if (!Number.isFinite(number)) fail("ARITHMETIC_OVERFLOW", `${name} found ${number}. Use xpath_double instead.`);
    return checkerFor(type)(fromDouble(number));
  });

export const xml: FunctionDefinition[] = [
  define(
    "from_xml",
    "An XML element as a struct. An attribute `id` is the field `_id`, and text beside it `_VALUE`. Reading stops at a part that does not fit, and leaves the rest null, unless the option `mode` is FAILFAST.",
    staged([string, constant(string), options], bySchema, (site) => reading().xmlReader(site)),
  ),
  define(
    "to_xml",
    "A struct as an XML element, which the option `rowTag` names.",
    staged([struct, options], STRING, (site) => writing().xmlWriter(site)),
  ),
  define(
    "schema_of_xml",
    "The type of a sample XML element, as `from_xml` takes it.",
    staged([constant(string), options], STRING, (site) => (text) => reading().xmlSchema(text, site)),
  ),
  atPath(
    "xpath",
    "The values of the nodes at an XPath 1.0, such as `a/b/text()` or `//@id`. An element itself gives null.",
    arrayType(STRING),
    (result) =>
      result.toArray?.().map((node) => node.nodeValue) ??
      fail("INVALID_PARAMETER_VALUE", "The path given to xpath must select nodes. Use xpath_string for other values."),
  ),
  atPath("xpath_string", "The text of the first node at an XPath, or an empty string.", STRING, (result) =>
    result.stringValue(),
  ),
  atPath("xpath_boolean", "Whether an XPath finds a node, or is true.", BOOLEAN, (result) => result.booleanValue()),
  atPath("xpath_double xpath_number", "The number at an XPath, or NaN.", DOUBLE, (result) => result.numberValue()),
  atPath("xpath_float", "The number at an XPath, or NaN.", FLOAT, (result) => Math.fround(result.numberValue())),
  wholeAtPath("xpath_short", SHORT),
  wholeAtPath("xpath_int", INT),
  wholeAtPath("xpath_long", LONG),
];
