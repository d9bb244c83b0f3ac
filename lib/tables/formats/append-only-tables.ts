/** Tells from a Hudi or an Iceberg table's metadata whether its folder can be read as plain Parquet. In doubt, it cannot. */
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as t from "io-ts";
import { type FileInfo, type FolderFilter, isFolderMarker } from "../../base/files/contract.js";
import { fileSystemFor } from "../../base/files/file-system.js";
import { readWholeText } from "../../base/files/lines.js";

async function filesIn(folder: string, enter?: FolderFilter): Promise<FileInfo[]> {
  const system = fileSystemFor(folder);
  return (await system.list(system.resolve(folder), enter)).filter((file) => !isFolderMarker(file));
}

/** An entry of the timeline: when it began, from Hudi 1.0 on when it ended, and its action and state. */
const INSTANT = /^(\d+)(?:_\d+)?\.(.+)$/;
/** Any other action can outdate a file without writing a new version of it. */
const PLAIN_ACTION = /^(?:inflight|(?:commit|clean|rollback)(?:\.requested|\.inflight)?)$/;
/** The file's group, which its later versions share, and its commit. Times near zero mark stubs for files elsewhere. */
const BASE_FILE = /^(.+)_\d+-\d+-\d+_([1-9]\d{13,16})\.parquet$/;

/**
 * Each file must be the only version in its group, and come from a finished commit in the timeline. The oldest entries
 * are archived first, so none that bears on such a file is missing.
 */
export async function holdsOnlyCurrentHudiFiles(root: string): Promise<boolean> {
  const timeline = await filesIn(`${root}/.hoodie`, (names) => names.join("/") === "timeline");
  const commits = new Set<string | undefined>();
  for (const { path } of timeline) {
    const [, time, action] = INSTANT.exec(basename(path)) ?? [];
    if (action === undefined || /[\\/]\.hoodie[\\/]metadata[\\/]/.test(path)) continue;
    if (!PLAIN_ACTION.test(action)) return false;
    if (action === "commit") commits.add(time);
  }
  const groups = new Set<string>();
  return (await filesIn(root)).every(({ path }) => {
    const [, group, time] = BASE_FILE.exec(basename(path)) ?? [];
    if (group === undefined || groups.has(group) || !commits.has(time)) return false;
    groups.add(group);
    return true;
  });
}

const IcebergMetadata = t.intersection([
  t.type({
    "current-snapshot-id": t.number,
    snapshots: t.array(t.type({ "snapshot-id": t.number, summary: t.record(t.string, t.string) })),
  }),
  t.partial({
    schemas: t.array(t.type({ "schema-id": t.number, fields: t.array(t.UnknownRecord) })),
    "current-schema-id": t.number,
  }),
]);

const versionOf = ({ path }: FileInfo): number => Number(/^v?(\d+)[-.]/.exec(basename(path))?.[1]);

/**
 * There must have been only appends, and the folder must hold as many files and bytes as the current snapshot. That rules
 * out what a failed write, a rollback or an expired snapshot left behind. `versions` are the table's metadata files.
 */
export async function holdsOnlyCurrentIcebergFiles(data: string, versions: readonly FileInfo[]): Promise<boolean> {
  const newest = versions.map(versionOf).reduce((a, b) => Math.max(a, b));
  const [latest, rival] = versions.filter((file) => versionOf(file) === newest);
  if (latest === undefined || rival !== undefined) return false;
  const metadata: unknown = JSON.parse(await readWholeText(latest, { inputBytes: 0 }));
  if (!IcebergMetadata.is(metadata)) return false;
  const { snapshots, schemas = [] } = metadata;
  const totals = snapshots.find((one) => one["snapshot-id"] === metadata["current-snapshot-id"])?.summary;
  if (totals === undefined || snapshots.some(({ summary }) => summary.operation !== "append")) return false;
  const current = schemas.find((one) => one["schema-id"] === metadata["current-schema-id"])?.fields ?? [];
  // Iceberg matches columns by number and Lineal by name, and a default is in no file.
  const isKept = (field: Record<string, unknown>): boolean =>
    !("initial-default" in field) && current.some((other) => isDeepStrictEqual(field, other));
  if (!schemas.every(({ fields }) => fields.every(isKept))) return false;
  const files = await filesIn(data);
  return (
    totals["total-delete-files"] === "0" &&
    Number(totals["total-data-files"]) === files.length &&
    Number(totals["total-files-size"]) === files.reduce((bytes, { size }) => bytes + size, 0)
  );
}
