import { DataError } from "../../../base/errors/lineal-error.js";
import type { CsvReadOptions } from "./csv-options.js";

const JSON_START = /^(?:\[\s*)*\{\s*(?:(["'])[^\r\n]{0,500}?\1\s*:|\})|^(?:\[\s*)+(?:["\d\]-]|true|false|null)/;
const MARKUP_START = /^<(?:\?xml\s|!doctype\s+html|html[\s>])/i;

/** Refuses the text formats that would be read as nonsense columns. An option about the dialect says that it is CSV. */
export function refuseOtherFormats(path: string, head: Buffer, options: CsvReadOptions): void {
  if (options.sep !== undefined || options.quote !== undefined) return;
  const text = head.toString("latin1").trimStart();
  const refuse = (what: string, advice: string): never => {
    throw new DataError("NOT_CSV", `${path} is not CSV: it is ${what}. ${advice} If it is CSV, set the option "sep".`);
  };
  if (JSON_START.test(text) && standsAlone(text)) refuse("JSON", "Read it with session.read.json.");
  if (MARKUP_START.test(text)) refuse("XML or a web page", "Export the table as CSV.");
}

/** Whether no other field follows the first value in brackets, as one would in a table with a column of JSON. */
function standsAlone(text: string): boolean {
  let depth = 0;
  for (let at = 0, inString = false; at < text.length; at++) {
    const character = text[at]!;
    if (character === '"') inString = !inString;
    else if (inString) at += Number(character === "\\");
    else if ("[{".includes(character)) depth++;
    else if ("]}".includes(character) && --depth === 0) return /^ *(,? *([\r\n]|$)|\{)/.test(text.slice(at + 1));
  }
  return true;
}
