import { DataError, UsageError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { fileSystemFor } from "../../../base/files/file-system.js";
import { SEPARATOR } from "../../../base/files/glob.js";
import { locating } from "../binary/failures.js";
import { checkpointActions, commitActions, CORRUPT, type FileAction, type Metadata, type Protocol } from "./actions.js";
import { logFolderOf } from "./detection.js";
import { requireReadable, unsupported } from "./protocol.js";

/** A table at one version. */
export interface Snapshot {
  readonly version: number;
  readonly metadata: Metadata;
  /** Its data files, by their paths within the table's folder, in the order in which they were added. */
  readonly files: readonly FileAction[];
}

interface Log {
  readonly commits: Map<number, FileInfo>;
  /** The files of each complete checkpoint. */
  readonly checkpoints: Map<number, FileInfo[]>;
  readonly hasV2Checkpoint: boolean;
}

const LOG_FILE = /^(\d{20})\.(?:(json)|checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet)$/;
const FILES_AT_ONCE = 16;

/** Replays the log from the last checkpoint up to a version, which is the latest unless it is given. */
export async function snapshotOf(root: string, wanted?: number): Promise<Snapshot> {
  const log = await listLog(root);
  const latest = [...log.commits.keys(), ...log.checkpoints.keys()].reduce((a, b) => Math.max(a, b), -1);
  if (latest < 0) throw new DataError("NOT_DELTA", `${root} is not a Delta table: it has no commits in _delta_log.`);
  const version = wanted ?? latest;
  if (version > latest) {
    throw new UsageError(
      "VERSION_NOT_FOUND",
      `The Delta table ${root} has no version ${version}. Its latest is ${latest}.`,
    );
  }

  const live = new Map<string, FileAction>();
  let metadata: Metadata | undefined;
  let protocol: Protocol | undefined;
  const keyOf = ({ path, deletionVector: vector }: FileAction): string =>
    JSON.stringify([decoded(root, path), vector?.pathOrInlineDv, vector?.offset]);
  const sources = filesUpTo(version, log, root);
  for (let first = 0; first < sources.length; first += FILES_AT_ONCE) {
    const some = sources.slice(first, first + FILES_AT_ONCE);
    const read = some.map((file) => (file.path.endsWith(".json") ? commitActions : checkpointActions)(file));
    for (const actions of await Promise.all(read)) {
      for (const { remove } of actions) if (remove) live.delete(keyOf(remove));
      for (const { add } of actions) if (add) live.set(keyOf(add), add);
      metadata = actions.findLast((action) => action.metaData)?.metaData ?? metadata;
      protocol = actions.findLast((action) => action.protocol)?.protocol ?? protocol;
    }
  }
  if (!metadata || !protocol) throw new DataError(CORRUPT, `The log of ${root} has no schema or no protocol.`);
  const files = [...live.values()];
  requireReadable(root, protocol, metadata, files);
  return { version, metadata, files: files.map((file) => ({ ...file, path: pathWithin(root, file.path) })) };
}

async function listLog(root: string): Promise<Log> {
  const [system, folder] = [fileSystemFor(root), logFolderOf(root)];
  const files = (await system.stat(folder)) === "folder" ? await system.list(folder) : [];
  const commits = new Map<number, FileInfo>();
  const checkpoints = new Map<number, FileInfo[]>();
  const partsSeen = new Map<string, FileInfo[]>();
  for (const file of files.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const [, version, isCommit, parts = "1"] = LOG_FILE.exec(file.path.slice(folder.length + 1)) ?? [];
    if (isCommit) commits.set(Number(version), file);
    if (isCommit || version === undefined) continue;
    const seen = [...(partsSeen.get(version + parts) ?? []), file];
    partsSeen.set(version + parts, seen);
    if (seen.length === Number(parts)) checkpoints.set(Number(version), seen);
  }
  return { commits, checkpoints, hasV2Checkpoint: files.some(({ path }) => /\.checkpoint\.[\da-f]{8}-/.test(path)) };
}

function filesUpTo(version: number, { commits, checkpoints, hasV2Checkpoint }: Log, root: string): FileInfo[] {
  const later: FileInfo[] = [];
  let at = version;
  for (; at >= 0 && !checkpoints.has(at); at--) {
    const commit = commits.get(at);
    if (commit === undefined && hasV2Checkpoint) throw unsupported(root, "the table feature v2Checkpoint");
    if (commit === undefined) {
      const problem = `Cannot rebuild version ${version} of the Delta table ${root}: commit ${at} is not in its log`;
      throw new DataError("VERSION_NOT_FOUND", `${problem}. Old commits get cleaned up, so try a later version.`);
    }
    later.push(commit);
  }
  return [...(checkpoints.get(at) ?? []), ...later.reverse()];
}

const decoded = (root: string, uri: string): string =>
  locating(CORRUPT, `the path ${uri} in the log of ${root}`, () => decodeURIComponent(uri));

/** A log is data, so it may not send the reader to other folders or hosts. */
function pathWithin(root: string, uri: string): string {
  const path = decoded(root, uri);
  const absolute = path.replace(/^file:\/*(?=\/)/, "").replace(/^s3a:/, "s3:");
  if (absolute.startsWith(`${root}/`)) return pathWithin(root, encodeURI(absolute.slice(root.length + 1)));
  if (!/^(\/|[a-z][a-z\d+.-]*:\/)/i.test(path) && !path.split(SEPARATOR).includes("..")) return path;
  throw unsupported(root, `a file outside its own folder, as a shallow clone does (${path})`);
}
