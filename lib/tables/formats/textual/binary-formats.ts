import { DataError } from "../../../base/errors/lineal-error.js";

const ARROW = 'Read it with session.read.format("arrow")';

/** Each pattern is over the first bytes of a file, seen as Latin-1. */
const FORMATS: readonly (readonly [signature: (start: string) => boolean, what: string])[] = [
  [(start) => start.startsWith("ARROW1\0\0"), `an Arrow file. ${ARROW}`],
  [(start) => start.startsWith("\xff\xff\xff\xff") && start[7] === "\0", `an Arrow stream. ${ARROW}`],
  [(start) => start.startsWith("Obj\x01"), 'an Avro file. Read it with session.read.format("avro")'],
  [(start) => ["ustar\0", "ustar  \0"].some((mark) => start.startsWith(mark, 257)), "a tar archive. Unpack it first"],
  [(start) => start.startsWith("SQLite format 3\0"), "a SQLite database. Export the table as CSV"],
  [(start) => start.startsWith("%PDF-"), "a PDF document. Export the table as CSV"],
  [(start) => start.startsWith("7z\xbc\xaf\x27\x1c"), "a 7-Zip archive. Unpack it first"],
];

/** Refuses the files that people keep beside their text files, and that have enough text in them to pass for one. */
export function refuseBinaryFormats(path: string, head: Buffer): void {
  const start = head.toString("latin1", 0, 265);
  const found = FORMATS.find(([signature]) => signature(start));
  if (found) throw new DataError("NOT_TEXT", `${path} is not text: it is ${found[1]}.`);
}
