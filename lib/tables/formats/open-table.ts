import { DataError, UsageError } from "../../base/errors/lineal-error.js";
import type { FileInfo } from "../../base/files/contract.js";
import { fileSystemFor, isOnWeb } from "../../base/files/file-system.js";
import { nameMatcher, SEPARATOR } from "../../base/files/glob.js";
import { descriptorsOf, type ListedFile, listWithFolders } from "../../base/files/listing.js";
import { mapInSteps, runPaced } from "../../base/files/pacing.js";
import { onDemand } from "../../base/on-demand.js";
import type { Context } from "../../core/rdd/context.js";
import type { Schema } from "../columns/data-type.js";
import { timeZoneNamed } from "../columns/time-zone.js";
import type { Value } from "../columns/value.js";
import { isDeltaTable } from "./delta/detection.js";
import { type Decoded, type GivenOptions, Options } from "./options.js";
import { formatNamed } from "./registry.js";
import type { TableSource } from "./table-source.js";
import { fileSource, pack } from "./table/file-source.js";
import { discoverPartitions } from "./table/partition-discovery.js";
import { isPlaceholder, sameName } from "./table/partition-names.js";
import type { ColumnOrigin } from "./table/scan-task.js";
import { TABLE_READ_OPTIONS } from "./table/shared-options.js";

const delta = onDemand<typeof import("./delta/open-delta.js")>(module, "./delta/open-delta.js");
const deltaFiles = onDemand<typeof import("./delta/stale-files.js")>(module, "./delta/stale-files.js");

export interface TableLocation {
  readonly format: string;
  readonly paths: string | readonly string[];
  readonly options?: GivenOptions;
  readonly schema?: Schema;
  /** The files to read, in place of all that the paths name. They come from `listTable`. */
  readonly listed?: readonly ListedFile[] | undefined;
}

/** Lists the files now, and finds their schema unless it is given. Partition columns that it lacks come last. */
export async function openTable(context: Context, location: TableLocation): Promise<TableSource> {
  const name = location.format.toLowerCase();
  const paths = [location.paths].flat();
  const all = new Options(`reading ${name}`, location.options ?? {});
  if (name === "delta") return delta().openDelta(context, paths, all, location.schema);
  const format = formatNamed(location.format);
  const [shared, options] = all.take(TABLE_READ_OPTIONS);
  const isWholeFolder =
    !location.listed && paths.length === 1 && Object.keys(shared).every((option) => option === "timeZone");
  if (name === "parquet" && isWholeFolder && (await isDeltaTable(paths[0]!))) {
    return delta().openDelta(context, paths, all, location.schema);
  }
  const timeZone = shared.timeZone ?? context.conf.get("sql.session.timeZone");
  const listed = location.listed ?? (await listTable(location));
  const where = describePaths(location.paths);
  const given = location.schema;
  if (listed.length === 0 && given === undefined) {
    throw new DataError("NO_DATA_FILES", `${where} holds no data files to take a schema from. Give a schema.`);
  }

  const files = await runPaced(mapInSteps(listed, ({ file }) => ({ ...file, maxExpansion: shared.maxExpansion })));
  const folders = await discoverPartitions(listed, given ?? [], timeZoneNamed(timeZone));
  const inFolders = (column: string): number => folders.schema.findIndex((field) => sameName(field.name, column));
  const stored = given?.filter((field) => inFolders(field.name) < 0);
  const partitions = pack(context, files);
  const opened = await format.open({ context, files, options, schema: stored, timeZone, partitions });

  const leading = given ?? opened.schema.filter((field) => inFolders(field.name) < 0);
  const positions = new Map(opened.schema.map((field, position) => [field, position]));
  const schema = [...leading, ...folders.schema.filter((field) => !leading.includes(field))];
  let nextStored = 0;
  const origins = schema.map((field): ColumnOrigin => {
    const index = inFolders(field.name);
    if (index >= 0) return { kind: "folder", index, type: field.type };
    return { kind: "file", index: given ? nextStored++ : positions.get(field)! };
  });

  const description = `${name} ${where}`;
  const values = new Map<FileInfo, readonly Value[]>();
  await runPaced(mapInSteps([...files.keys()], (index) => void values.set(files[index]!, folders.values[index]!)));
  const valuesOf = (file: FileInfo): readonly Value[] => values.get(file)!;
  return fileSource(context, { description, schema, origins, files, opened, valuesOf });
}

/** The files that a read of this location takes in. */
export async function listTable(location: TableLocation): Promise<ListedFile[]> {
  const [name, paths] = [location.format.toLowerCase(), [location.paths].flat()];
  const [shared] = new Options(`reading ${name}`, location.options ?? {}).take(TABLE_READ_OPTIONS);
  const found = await narrow(await listWithFolders(paths), shared);
  return name === "parquet" ? deltaFiles().withoutStaleFiles(found, paths) : found;
}

/** Applies the options that choose files, and that say which of their folders hold partition values. */
async function narrow(
  listed: readonly ListedFile[],
  options: Decoded<typeof TABLE_READ_OPTIONS>,
): Promise<ListedFile[]> {
  const namesOf = (path: string): string[] => path.split(SEPARATOR).filter(Boolean);
  const { basePath, pathGlobFilter, recursiveFileLookup } = options;
  const matches = pathGlobFilter === undefined ? undefined : nameMatcher(pathGlobFilter);
  const base = basePath === undefined ? undefined : namesOf(fileSystemFor(basePath).resolve(basePath));
  // A path that names a file comes without its table's descriptors.
  const isBare = basePath !== undefined && !isOnWeb(basePath) && listed.some((each) => each.descriptors.length === 0);
  const atBase = isBare ? await descriptorsOf(basePath) : [];
  const chosen = await runPaced(
    mapInSteps(listed, (each): ListedFile | undefined => {
      const { file, descriptors } = each;
      if (matches?.(namesOf(file.path).at(-1)!) === false) return undefined;
      if (recursiveFileLookup) return { file, folders: [], descriptors: [] };
      if (base === undefined) return each;
      const names = namesOf(file.path);
      if (base.every((name, i) => name === names[i])) {
        return {
          file,
          folders: names.slice(base.length, -1),
          descriptors: descriptors.length > 0 ? descriptors : atBase,
        };
      }
      throw new UsageError("INVALID_OPTION", `The option "basePath" must name a folder that holds ${file.path}.`);
    }),
  );
  const withRows = await runPaced(mapInSteps(chosen, (each) => (isPlaceholder(each.file.path) ? undefined : each)));
  return withRows.length > 0 ? withRows : chosen;
}

function describePaths(paths: string | readonly string[]): string {
  const list = [paths].flat().map((path) => (isOnWeb(path) ? path.replace(/\?.*|(?<=\/\/)[^/]*@/gs, "") : path));
  return list.length > 3 ? `${list.slice(0, 2).join(", ")} and ${list.length - 2} more` : list.join(", ");
}
