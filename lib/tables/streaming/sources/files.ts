/** Reads each file that appears in a folder, once. An offset is the number of a batch in the `FileLog`. */
import { AnalysisError, DataError, IOError, LinealError, UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { fileSystemFor, isOnWeb } from "../../../base/files/file-system.js";
import { parseGlobs } from "../../../base/files/glob.js";
import type { ListedFile } from "../../../base/files/listing.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { openSource, type SourceRequest } from "../../dataframe/open-source.js";
import { Query, type QueryHost } from "../../dataframe/query.js";
import { type RowShape, rowShapeOf } from "../../dataframe/schema/specification.js";
import { mergeOptions, splitPath } from "../../dataframe/source-options.js";
import { isDeltaTable } from "../../formats/delta/detection.js";
import { listTable } from "../../formats/open-table.js";
import { count, type Decoded, flag, Options } from "../../formats/options.js";
import { discoverPartitions } from "../../formats/table/partition-discovery.js";
import { isPlaceholder, sameName } from "../../formats/table/partition-names.js";
import { rowsRelation } from "../../planner/analysis/relations.js";
import { requireApart } from "../checkpoint/apart.js";
import { FileLog } from "./file-log.js";
import { someOf } from "./some-of.js";
import type { OpenSource, SourceReader, SourceRun } from "./source.js";

const OPTIONS = { maxFilesPerTrigger: count(1), maxBytesPerTrigger: count(1), ignoreMissingFiles: flag };
const [DEFAULT_FILES, DEFAULT_BYTES] = [1000, 256 * 2 ** 20];
const LINES = "value STRING";

/** What all readers of one source share. */
interface Folder {
  readonly host: QueryHost;
  readonly path: string;
  readonly options: Decoded<typeof OPTIONS>;
  list(): Promise<ListedFile[]>;
  rowsOf(files: readonly ListedFile[]): Promise<Query>;
}

export const openFiles: OpenSource = async (host, given) => {
  const { format } = given;
  const [option, rest] = splitPath(given.options);
  const path = await folderNamed(format, given.paths[0] ?? option);
  const [options] = new Options(`streaming ${format}`, rest).take(OPTIONS);
  const forFormat = mergeOptions(rest, Object.fromEntries(Object.keys(OPTIONS).map((name) => [name, undefined])));
  const request: SourceRequest = { format, paths: [path], options: forFormat };
  const list = (): Promise<ListedFile[]> => listArrivals(request, path);

  const shape = await withFolderColumns(host, given, await list());
  const [{ schema }, isTyped] = [shape, shape.isTyped === true];
  // This only checks the options. With no folders to tell them apart, text would refuse its partition columns.
  const checked = format === "text" ? rowShapeOf(LINES, "schema") : shape;
  await openSource(host, { ...request, shape: checked, listed: [] }).catch((error: unknown) => {
    throw withOwnOptions(error, Object.keys(forFormat));
  });
  const rowsOf = async (listed: readonly ListedFile[]): Promise<Query> => {
    if (listed.length === 0) return Query.of(host, rowsRelation(schema, []), isTyped);
    const rows = await openSource(host, { ...request, shape, listed });
    const extra = rows.schema[schema.length];
    if (extra === undefined) return rows;
    const problem = `${listed[0]!.file.path} lies in a partition folder of "${extra.name}", which the stream has no column for`;
    throw new DataError("CONFLICTING_PARTITIONS", `${problem}. Add it to the schema, or set "recursiveFileLookup".`);
  };
  const folder: Folder = { host, path, options, list, rowsOf };
  return {
    description: `${format} ${path}`,
    identity: `${format} ${path}`,
    schema,
    isTyped,
    open: async (run: SourceRun<number>) => {
      requireApart(run.checkpointPath, path);
      const log = await FileLog.open(run.store, run.planned ?? 0);
      return new FolderReader(folder, log, run.availableNow ? await list() : undefined);
    },
  };
};

/** The format does not know the stream's options, so it cannot suggest one for a misspelt name. */
function withOwnOptions(error: unknown, names: readonly string[]): unknown {
  if (!(error instanceof UsageError) || error.code !== "UNKNOWN_OPTION") return error;
  const name = names.find((each) => error.message.includes(`option "${each}"`)) ?? "";
  const advice = didYouMean(name, Object.keys(OPTIONS));
  return advice ? new UsageError(error.code, `There is no option "${name}" for a stream of files.${advice}`) : error;
}

async function folderNamed(format: string, given: string | undefined): Promise<string> {
  if (given === undefined) throw new UsageError("MISSING_PATH", `There is no folder to read ${format} from. Give one.`);
  if (isOnWeb(given)) throw new UsageError("INVALID_PATH", "A web address cannot be watched for files. Give a folder.");
  const system = fileSystemFor(given);
  const path = system.resolve(given);
  const found = await system.stat(path);
  if (typeof found === "object") {
    throw new UsageError(
      "INVALID_PATH",
      `${path} is a file, and a stream reads a folder. Give the folder that holds it.`,
    );
  }
  if (found === undefined && !(await hasGlobBase(path))) {
    throw new IOError("PATH_NOT_FOUND", `There is no folder ${path} to watch for files. Create it first.`);
  }
  if (found && (await isDeltaTable(path))) {
    throw new AnalysisError("UNSUPPORTED_FEATURE", `${path} is a Delta table, which Lineal cannot read as a stream.`);
  }
  return path;
}

async function hasGlobBase(pattern: string): Promise<boolean> {
  const system = fileSystemFor(pattern);
  for (const { base } of parseGlobs(pattern)) if ((await system.stat(system.resolve(base))) === "folder") return true;
  return false;
}

/** A file with no bytes may be one whose writer has only just begun, so it waits until it has some. */
async function listArrivals(request: SourceRequest, path: string): Promise<ListedFile[]> {
  try {
    return (await listTable(request)).filter(({ file }) => file.size > 0 && !isPlaceholder(file.path));
  } catch (error) {
    if (error instanceof LinealError && error.code === "PATH_NOT_FOUND" && (await hasGlobBase(path))) return [];
    throw error;
  }
}

/** As in a batch read, the partition columns that the schema lacks come last. Here they are settled once and for all. */
async function withFolderColumns(
  host: QueryHost,
  { format, shape: given }: SourceRequest,
  listed: readonly ListedFile[],
): Promise<RowShape> {
  const shape = given ?? (format === "text" ? rowShapeOf(LINES, "schema") : undefined);
  if (shape === undefined) {
    const message =
      `A stream of ${format} files needs readStream.schema(...), since it cannot look at files that have yet to come. ` +
      `To take the columns from those that exist, give it (await session.read.${format}(path)).schema.`;
    throw new UsageError("CANNOT_INFER_SCHEMA", message);
  }
  if (shape.parser) return shape;
  const folders = await discoverPartitions(listed, shape.schema, timeZoneNamed(host.environment().timeZone));
  const lacking = folders.schema.filter(({ name }) => !shape.schema.some((field) => sameName(field.name, name)));
  if (lacking.length === 0) return shape;
  const more = rowShapeOf(lacking, "schema");
  return { ...shape, schema: [...shape.schema, ...more.schema], columns: [...shape.columns, ...more.columns] };
}

class FolderReader implements SourceReader<number> {
  /** New files, with the oldest last. The folder is listed again only when none is left. */
  #backlog: ListedFile[] = [];
  /** The batches that this reader has planned, until they are committed. */
  readonly #planned = new Map<number, ListedFile[]>();
  #input: readonly ListedFile[] = [];
  readonly #warned = new Set<string>();

  /** Given `only`, it takes no other files. */
  constructor(
    private readonly folder: Folder,
    private readonly log: FileLog,
    private only: ListedFile[] | undefined,
  ) {}

  async next(from = 0): Promise<number | undefined> {
    const batch = from + 1;
    if (this.#planned.has(batch)) return batch;
    if (this.#backlog.length === 0) await this.#look();
    const { maxFilesPerTrigger = DEFAULT_FILES, maxBytesPerTrigger = DEFAULT_BYTES } = this.folder.options;
    const taken: ListedFile[] = [];
    for (let bytes = 0; this.#backlog.length > 0 && taken.length < maxFilesPerTrigger;) {
      bytes += this.#backlog.at(-1)!.file.size;
      if (bytes > maxBytesPerTrigger && taken.length > 0) break;
      taken.push(this.#backlog.pop()!);
    }
    if (taken.length === 0) return undefined;
    await this.#record(batch, taken);
    return batch;
  }

  async read(from = 0, to: number): Promise<Query> {
    const files: ListedFile[][] = [];
    for (let batch = from + 1; batch <= to; batch++) {
      const planned = this.#planned.get(batch);
      files.push(planned && (await this.#areThere(planned)) ? planned : await this.#findAgain(batch));
    }
    this.#input = files.flat();
    return this.folder.rowsOf(this.#input);
  }

  describeInput(): string {
    return someOf(this.#input.map(({ file }) => file.path));
  }

  async commit(to: number): Promise<void> {
    for (const batch of this.#planned.keys()) if (batch <= to) this.#planned.delete(batch);
    await this.log.finish(to);
  }

  async #look(): Promise<void> {
    const listed = this.only ?? (await this.folder.list());
    this.only &&= [];
    const changed: string[] = [];
    for (const each of listed) {
      const status = this.log.statusOf(each.file);
      if (status === "new") this.#backlog.push(each);
      else if (status === "changed" && !this.#warned.has(each.file.path)) changed.push(each.file.path);
    }
    this.#backlog.sort(({ file: a }, { file: b }) => b.modified - a.modified || (a.path < b.path ? 1 : -1));
    if (changed.length === 0) return;
    for (const path of changed) this.#warned.add(path);
    const which =
      changed.length === 1 ? `${changed[0]} has` : `${changed[0]} and ${changed.length - 1} more files have`;
    const advice = "Write new rows to a new file, under a name that begins with a dot, and rename it when it is whole.";
    this.folder.host.context.warn(
      "STREAMED_FILE_CHANGED",
      `${which} changed since the stream read it, and a stream reads each file only once. ${advice}`,
    );
  }

  async #record(batch: number, files: ListedFile[]): Promise<void> {
    await this.log.record(
      batch,
      files.map(({ file }) => file),
    );
    this.#planned.set(batch, files);
  }

  /** It looks only if a missing file is to be passed over. Otherwise the read itself will fail. */
  async #areThere(files: readonly ListedFile[]): Promise<boolean> {
    if (!this.folder.options.ignoreMissingFiles) return true;
    const system = fileSystemFor(this.folder.path);
    for (const { file } of files) if ((await system.stat(file.path)) === undefined) return false;
    return true;
  }

  /** The files are read as they are now, so that a query can go on once a bad record has been corrected. */
  async #findAgain(batch: number): Promise<ListedFile[]> {
    const present = new Map((await this.folder.list()).map((each) => [each.file.path, each]));
    const paths = this.log.pathsOf(batch)!; // The log has every batch that has not been committed.
    const missing = paths.filter((path) => !present.has(path));
    if (missing.length > 0 && !this.folder.options.ignoreMissingFiles) {
      const message =
        `${missing[0]} belongs to a batch that has not finished, but is now missing or empty. ` +
        `Put it back, or set the option "ignoreMissingFiles" to go on without it.`;
      throw new IOError("PATH_NOT_FOUND", message);
    }
    const files = paths.flatMap((path) => present.get(path) ?? []);
    await this.#record(batch, files);
    return files;
  }
}
