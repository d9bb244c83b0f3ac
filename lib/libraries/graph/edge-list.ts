import { DataError } from "../../index.js";
import { described } from "../arguments.js";
import type { Edge, VertexId } from "./elements.js";

const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const TWO_SHORT_NUMBERS = /^(\d{1,15})[ \t,](\d{1,15})$/;

/** The edges on some lines of a file. Blank lines, and comments that begin with `#` or `%`, have none. */
export function* edgesOn(lines: Iterable<string>, ids: "number" | "text"): Generator<Edge<number>> {
  for (const line of lines) {
    const usual = ids === "number" ? TWO_SHORT_NUMBERS.exec(line) : null;
    if (usual) yield { src: Number(usual[1]), dst: Number(usual[2]), attr: 1 };
    else if (!/^\s*(?:[#%]|$)/.test(line)) yield edgeOn(line, ids);
  }
}

function edgeOn(line: string, ids: "number" | "text"): Edge<number> {
  const refusal = (problem: string): DataError =>
    new DataError("INVALID_EDGE_LINE", `The line ${described(line)} ${problem}.`);
  const fields = line.trim().split(line.trim().includes("\t") ? /\s*\t\s*/ : line.includes(",") ? /\s*,\s*/ : /\s+/);
  const [src, dst, weight = "1"] = fields;
  if (!src || !dst || fields.length > 3) throw refusal("should have two ids, and perhaps a weight");
  if (!DECIMAL.test(weight)) throw refusal("has a third field that is no number");
  const idOf = (text: string): VertexId => {
    if (ids === "text") return text;
    if (/^[-+]?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
    throw refusal(`has the id ${text}, which is no whole number below 2^53. If ids are text, give { ids: "text" }`);
  };
  return { src: idOf(src), dst: idOf(dst), attr: Number(weight) };
}
