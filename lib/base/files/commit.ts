import { UsageError } from "../errors/lineal-error.js";
import { onDemand } from "../on-demand.js";
import type { OutputFile, OutputJob, SaveMode, Staging } from "./contract.js";
import { pathExists } from "./failures.js";
import { fileSystemFor } from "./file-system.js";
import { staysInside } from "./local/recovery.js";

export type { OutputFile, OutputJob, SaveMode, StagedFile, Staging } from "./contract.js";

const zlib = onDemand<typeof import("node:zlib")>(module, "node:zlib");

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
  const exists = (await system.stat(target)) !== undefined;
  if (exists && mode === "ignore") return undefined;
  if (exists && mode === "error") throw pathExists(target);
  return system.beginOutput(target, mode === "ignore" ? "error" : mode);
}

/** Starts one file, in a task. Writes are not buffered, so hand over a batch at a time. The caller adds ".gz". */
export async function createOutputFile(
  staging: Staging,
  name: string,
  options: { readonly gzip?: boolean } = {},
): Promise<OutputFile> {
  if (!staysInside(name)) throw new UsageError("INVALID_PATH", `"${name}" does not lie inside the output folder.`);
  const file = await fileSystemFor(staging.path).createOutputFile(staging, name);
  return options.gzip ? gzipped(file) : file;
}

/** Compresses the whole file as one gzip member, since some readers stop after the first. */
function gzipped(file: OutputFile): OutputFile {
  const gzip = zlib().createGzip({ chunkSize: 64 * 1024 });
  const ready: Buffer[] = [];
  gzip.on("data", (chunk: Buffer) => ready.push(chunk));
  const drain = async (): Promise<void> => {
    if (ready.length > 0) await file.write(Buffer.concat(ready.splice(0)));
  };
  return {
    async write(data) {
      await new Promise<void>((resolve, reject) => gzip.write(data, (error) => (error ? reject(error) : resolve())));
      await drain();
    },
    async close() {
      await new Promise((resolve, reject) => gzip.on("end", resolve).on("error", reject).end());
      await drain();
      return file.close();
    },
    discard() {
      gzip.destroy();
      return file.discard();
    },
  };
}
