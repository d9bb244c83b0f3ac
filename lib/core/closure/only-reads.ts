/** Recognises, from their text alone, functions too simple to change anything. When in doubt, it says no. */
import { graphOf } from "./graph.js";
import type { Wire } from "./shipped.js";

/** Whether no function in a wire, other than Lineal's own, assigns to anything or calls anything. */
export const onlyReads = (wire: Wire): boolean =>
  graphOf(wire).nodes.every((node) => {
    if (node.kind === "shipped") return onlyReads(node.graph);
    if (node.kind === "reference") return node.reference.module.kind === "lineal";
    return node.kind !== "function" || isInert(node.source);
  });

const HEADER = /^function\s*[\w$]*\s*\(/;
const ARROW_OR_COMPARISON = /=>|[=!]==?|(?<![<>])[<>]=/g;
/** A bracket that follows anything but an operator may begin a call. */
const CALL = /[^\s(,[{;?:+\-*/%<>!&|]\s*\(/;
/** Comments, which could hide a call, and every other way to write or to run code. */
const EFFECT = /\/[/*]|[=`]|\+\+|--|\b(?:delete|new|for|instanceof)\b/;

function isInert(source: string): boolean {
  const text = source.replace(HEADER, "(").replace(ARROW_OR_COMPARISON, "<");
  return !CALL.test(text) && !EFFECT.test(text);
}
