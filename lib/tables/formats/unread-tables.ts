import { DataError } from "../../base/errors/lineal-error.js";
import { fileSystemFor, isOnWeb } from "../../base/files/file-system.js";
import { holdsOnlyCurrentHudiFiles, holdsOnlyCurrentIcebergFiles } from "./append-only-tables.js";

// Hudi and Iceberg keep the Parquet files of old versions beside the current ones, as Delta Lake does.

const ICEBERG_DATA = /[\\/]data$/;

/** Refuses a folder that is a Hudi table or holds an Iceberg table's data, unless all of its files are surely current. */
export async function refuseUnreadTable(folder: string): Promise<void> {
  if (isOnWeb(folder)) return;
  const system = fileSystemFor(folder);
  const isFolder = async (path: string): Promise<boolean> => (await system.stat(system.resolve(path))) === "folder";
  if (await isFolder(`${folder}/.hoodie`)) return refuseUnless(holdsOnlyCurrentHudiFiles(folder), folder, "Hudi");
  if (!ICEBERG_DATA.test(folder)) return;
  const root = folder.replace(ICEBERG_DATA, "");
  if (!(await isFolder(`${root}/metadata`))) return;
  const metadata = await system.list(system.resolve(`${root}/metadata`));
  const versions = metadata.filter(({ path }) => /\.metadata\.json(\.gz)?$/.test(path));
  if (versions.length > 0) await refuseUnless(holdsOnlyCurrentIcebergFiles(folder, versions), root, "Iceberg");
}

/** Metadata that cannot be read shows nothing. */
async function refuseUnless(isCurrent: Promise<boolean>, root: string, format: string): Promise<void> {
  if (!(await isCurrent.catch(() => false))) throw refusal(root, format);
}

const refusal = (root: string, format: string): DataError =>
  new DataError(
    "UNSUPPORTED_TABLE",
    `${root} is an Apache ${format} table, which Lineal cannot read. Its Parquet files may hold rows that were deleted ` +
      "or replaced. Export the table as plain Parquet, or pass a list of the very files that you want.",
  );
