import { posix } from "node:path";
import { DataError, UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { type Meter, readRange } from "../../../base/files/bytes.js";
import { guarded } from "../../../base/files/compression/guards.js";
import { zipMembers } from "../../../base/files/compression/zip.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { type Style, styleOf } from "./cells.js";
import { parseXml, RichText, unescaped } from "./xml.js";

type Part = (name: string) => AsyncIterable<Buffer>;

/** One sheet of a workbook, and what its cells refer to. */
export interface Sheet {
  readonly name: string;
  readonly countsFrom1904: boolean;
  readonly strings: readonly string[];
  readonly styles: readonly Style[];
  xml(): AsyncIterable<Buffer>;
}

interface Link {
  readonly id: string | undefined;
  readonly type: string;
  readonly part: string;
}

const notExcel = (problem: string): DataError => new DataError("NOT_EXCEL", problem);

/** `wanted` is a sheet's name, or else its position from 0. The default is the first sheet that is not hidden. */
export async function openSheet(file: FileInfo, wanted: string | number | undefined, meter: Meter): Promise<Sheet> {
  const part = await openPackage(file, meter);
  const book = (await linksOf(part, "")).find(({ type }) => type === "officeDocument")?.part;
  if (book?.endsWith(".bin")) throw notExcel("the binary format .xlsb is not supported. Save it as .xlsx.");
  const links = book === undefined ? [] : await linksOf(part, book);
  if (!links.some(({ type }) => type === "worksheet"))
    throw notExcel("it is not an Excel workbook with a sheet of cells.");

  const sheets: { name: string; part: string; isHidden: boolean }[] = [];
  let countsFrom1904 = false;
  await parseXml(part(book!), {
    open(tag, attribute) {
      if (tag === "workbookPr") countsFrom1904 ||= /^(1|true)$/.test(attribute("date1904") ?? "");
      const link = tag === "sheet" ? links.find(({ id }) => id === attribute("id")) : undefined;
      if (link?.type !== "worksheet") return;
      const isHidden = (attribute("state") ?? "visible") !== "visible";
      sheets.push({ name: unescaped(attribute("name") ?? ""), part: link.part, isHidden });
    },
  });
  const sheet =
    typeof wanted === "string"
      ? (sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
        sheets[/^\d+$/.test(wanted) ? Number(wanted) : -1])
      : sheets[
          wanted ??
            Math.max(
              0,
              sheets.findIndex(({ isHidden }) => !isHidden),
            )
        ];
  if (sheet === undefined) {
    const names = sheets.map(({ name }) => name);
    const advice = didYouMean(String(wanted), names) || ` Its sheets are: ${names.join(", ")}.`;
    throw new UsageError("SHEET_NOT_FOUND", `${file.path} has no sheet ${JSON.stringify(wanted ?? 0)}.${advice}`);
  }
  const [strings, styles] = ["sharedStrings", "styles"].map((kind) => links.find(({ type }) => type === kind)?.part);
  return {
    name: sheet.name,
    countsFrom1904,
    strings: strings === undefined ? [] : await readStrings(part(strings)),
    styles: styles === undefined ? [] : await readStyles(part(styles)),
    xml: () => part(sheet.part),
  };
}

/** A workbook is a zip archive of XML documents, called parts. */
async function openPackage(file: FileInfo, meter: Meter): Promise<Part> {
  const head = (await readRange(file, 0, 4)).toString("latin1");
  if (head === "\xd0\xcf\x11\xe0") {
    throw notExcel("the old format .xls and workbooks with a password are not supported. Save it as a plain .xlsx.");
  }
  if (head !== "PK\x03\x04") throw notExcel("it is not an .xlsx workbook, whatever its name. Try session.read.csv.");
  const members = new Map((await zipMembers(file)).map((member) => [member.name.toLowerCase(), member]));
  if (members.has("content.xml")) throw notExcel("OpenDocument (.ods) is not supported. Save it as .xlsx.");
  if (!members.has("_rels/.rels")) throw notExcel("it is a zip archive, but not an Excel workbook.");
  return (name) => {
    const member = members.get(name.toLowerCase());
    if (member === undefined) throw new Error(`its part ${name} is missing`);
    return guarded(file, "zip", member.read(meter));
  };
}

/** What a part refers to. The package itself has the empty name. */
async function linksOf(part: Part, owner: string): Promise<Link[]> {
  const folder = posix.dirname(owner);
  const links: Link[] = [];
  await parseXml(part(posix.join(folder, "_rels", `${posix.basename(owner)}.rels`)), {
    open(tag, attribute) {
      if (tag !== "Relationship") return;
      const target = posix.resolve("/", folder, attribute("Target") ?? "").slice(1);
      links.push({ id: attribute("Id"), type: posix.basename(attribute("Type") ?? ""), part: target });
    },
  });
  return links;
}

async function readStrings(xml: AsyncIterable<Buffer>): Promise<string[]> {
  const strings: string[] = [];
  const rich = new RichText();
  await parseXml(xml, {
    open: (tag) => rich.open(tag),
    text: (text) => rich.text(text),
    close: (tag) => (tag === "si" ? strings.push(rich.take()) : rich.close(tag)),
  });
  return strings;
}

async function readStyles(xml: AsyncIterable<Buffer>): Promise<Style[]> {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  // Conditional formats and named styles have elements of the same names.
  let list: string | undefined;
  await parseXml(xml, {
    open(tag, attribute) {
      if (tag === "numFmts" || tag === "cellXfs") list = tag;
      if (tag === "numFmt" && list === "numFmts") codes.set(Number(attribute("numFmtId")), attribute("formatCode"));
      if (tag === "xf" && list === "cellXfs") ids.push(Number(attribute("numFmtId") ?? 0));
    },
    close: (tag) => (list = tag === list ? undefined : list),
  });
  return ids.map((id) => styleOf(id, codes.get(id)));
}
