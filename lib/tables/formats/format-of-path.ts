import { readRange } from "../../base/files/bytes.js";
import { readContents } from "../../base/files/compression/contents.js";
import type { FileInfo } from "../../base/files/contract.js";
import { listFiles } from "../../base/files/listing.js";
import { isDeltaTable } from "./delta/detection.js";

const BY_EXTENSION = new Map(
  Object.entries({
    csv: "csv tsv tab",
    json: "json jsonl ndjson",
    parquet: "parquet",
    text: "txt",
    arrow: "arrow arrows feather ipc",
    avro: "avro",
    excel: "xlsx xlsm xls",
  }).flatMap(([format, extensions]) => extensions.split(" ").map((extension) => [extension, format] as const)),
);

const BY_SIGNATURE = Object.entries({
  PAR1: "parquet",
  ARROW1: "arrow",
  "\xff\xff\xff\xff": "arrow",
  "Obj\x01": "avro",
});

const extensionOf = ({ path, web }: FileInfo): string | undefined =>
  /\.(\w+)$/
    .exec((web ? path.replace(/\?.*/, "") : path).replace(/\.(gz|gzip|zstd?|bz2|zip)$/i, ""))?.[1]!
    .toLowerCase();

/**
 * The format of what a path names: by its extension, or else by its first bytes. Text with an extension that Lineal
 * does not know could be anything, and gives `undefined`.
 */
export async function formatOfPath(path: string): Promise<string | undefined> {
  if (await isDeltaTable(path)) return "delta";
  const files = await listFiles(path);
  const named = files.map((file) => BY_EXTENSION.get(extensionOf(file) ?? "")).find(Boolean);
  const [first] = files;
  if (named !== undefined || first === undefined) return named;
  const head = (await readRange(first, 0, 8)).toString("latin1");
  const signed = BY_SIGNATURE.find(([signature]) => head.startsWith(signature))?.[1];
  if (signed !== undefined) return signed;
  if (head.startsWith("PK") && (await isWorkbook(first))) return "excel";
  if (extensionOf(first) !== undefined) return undefined;
  for await (const chunk of readContents(first, { inputBytes: 0 })) {
    return /^\s*(\{|\[\s*[{\]])/.test(chunk.toString("utf8", 0, 1024)) ? "json" : "csv";
  }
  return "csv";
}

/** A zip archive lists its members at its end. */
const isWorkbook = async (file: FileInfo): Promise<boolean> =>
  (await readRange(file, Math.max(0, file.size - 2 ** 16), file.size)).includes("xl/workbook.xml");
