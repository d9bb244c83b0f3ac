import { DataError } from "../../../base/errors/lineal-error.js";

/** An object in the first line, an open comment, or any line that begins as a record does. */
const MAY_BE_JSON = /^.*\{|^\/|(?:^|[\r\n])[ \t]*[{[]/;

/** Says what a file seems to be if none of its first lines is a record, since no mode would get rows out of it. */
export function refuseOtherFormats(path: string, head: string): void {
  if (MAY_BE_JSON.test(head)) return;
  const refuse = (what: string, advice: string): never => {
    throw new DataError("MALFORMED_RECORD", `Cannot read ${path} as JSON: the file seems to be ${what}. ${advice}`);
  };
  if (head.startsWith("<")) refuse("XML or a web page", "Export the table as JSON or CSV.");
  if (/^.*[,;\t|]/.test(head)) refuse("CSV", "Read it with session.read.csv.");
  if (/^(?!true\b|false\b|null\b)[a-z]/i.test(head)) {
    refuse("plain text, or CSV with one column", "Read it with session.read.text or session.read.csv.");
  }
}
