/** Small files that the driver reads and writes in one piece. */
import { IOError } from "../errors/lineal-error.js";
import { readRange } from "./bytes.js";
import { beginOutput, createOutputFile, type SaveMode, type StagedFile } from "./commit.js";
import { fileSystemFor } from "./file-system.js";

const ATTEMPTS = 10;

/** A file that is replaced meanwhile is read again, so the bytes are all of one version. */
export async function readWhole(path: string): Promise<Uint8Array> {
  const system = fileSystemFor(path);
  for (let attempt = 1; ; attempt++) {
    const file = await system.stat(system.resolve(path));
    if (typeof file !== "object")
      throw new IOError("PATH_NOT_FOUND", `There is no file at ${system.resolve(path)}. Check the path.`);
    try {
      return await readRange(file, 0, file.size);
    } catch (error) {
      if (attempt === ATTEMPTS || !(error instanceof IOError && error.code === "FILE_CHANGED")) throw error;
    }
  }
}

export async function writeWhole(
  folder: string,
  contents: Readonly<Record<string, string | Uint8Array>>,
  mode: SaveMode,
): Promise<void> {
  const job = await beginOutput(folder, mode);
  if (job === undefined) return;
  const staged: StagedFile[] = [];
  let file;
  try {
    for (const [name, content] of Object.entries(contents)) {
      file = await createOutputFile(job.staging, name);
      await file.write(content);
      staged.push(await file.close());
    }
  } catch (error) {
    await file?.discard();
    await job.abort();
    throw error;
  }
  await job.commit(staged);
}
