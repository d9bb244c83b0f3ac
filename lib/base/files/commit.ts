import { UsageError } from "../errors/lineal-error.js";
import { compressed, type OutputCompression } from "./compression/output.js";
import type { OutputFile, OutputJob, SaveMode, Staging } from "./contract.js";
import { pathExists } from "./failures.js";
import { fileSystemFor, isOnWeb } from "./file-system.js";
import { staysInside } from "./local/names.js";

export type { OutputFile, OutputJob, SaveMode, StagedFile, Staging } from "./contract.js";

const SAVE_MODES: readonly SaveMode[] = ["error", "overwrite", "append", "ignore"];

/**
 * Starts writing a folder of files, on the driver. Nothing at `path` changes before the commit, so a job may read the
 * data that it overwrites. Gives `undefined` when the mode is "ignore" and the path exists.
 */
export async function beginOutput(path: string, mode: SaveMode): Promise<OutputJob | undefined> {
  if (!SAVE_MODES.includes(mode)) {
    throw new UsageError("INVALID_SAVE_MODE", `"${mode}" is not a save mode. Use one of: ${SAVE_MODES.join(", ")}.`);
  }
  const system = fileSystemFor(path);
  const target = system.resolve(path);
  const exists = !isOnWeb(path) && (await system.stat(target)) !== undefined;
  if (exists && mode === "ignore") return undefined;
  if (exists && mode === "error") throw pathExists(target);
  return system.beginOutput(target, mode === "ignore" ? "error" : mode);
}

/** Starts one file, in a task. Writes are not buffered, so hand over a batch at a time. The caller adds the extension. */
export async function createOutputFile(
  staging: Staging,
  name: string,
  options: { readonly compression?: OutputCompression | undefined } = {},
): Promise<OutputFile> {
  if (!staysInside(name)) throw new UsageError("INVALID_PATH", `"${name}" does not lie inside the output folder.`);
  const file = await fileSystemFor(staging.path).createOutputFile(staging, name);
  return options.compression ? compressed(file, options.compression) : file;
}
