/** Moves Lineal's own working files between a local disk and a store that a cluster shares: a folder, or S3. */
import { createReadStream } from "node:fs";
import { appendFile, mkdir, open, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { onDemand } from "../on-demand.js";
import { fileFailure, systemCode } from "./failures.js";
import { isLocal } from "./file-system.js";

const objects = onDemand<typeof import("./s3/objects.js")>(module, "./s3/objects.js");
const uploads = onDemand<typeof import("./s3/upload.js")>(module, "./s3/upload.js");

const CHUNK_BYTES = 8 * 2 ** 20;

/** Nobody learns `to` before this resolves, so the copy need not be atomic. */
export async function upload(local: string, to: string): Promise<void> {
  const chunks = (): AsyncIterable<Buffer> => createReadStream(local, { highWaterMark: 2 ** 20 });
  if (isLocal(to)) {
    // Written afresh, not copied, so that it has the permissions of the store and not of a private scratch folder.
    return writeFile(to, chunks()).catch((error: unknown) => Promise.reject(fileFailure("write", to, error)));
  }
  const object = new (uploads().Upload)(to);
  try {
    for await (const chunk of chunks()) await object.write(chunk);
    await object.finish();
  } catch (error) {
    await object.abort();
    throw error;
  }
}

/** Copies a file, or a range of it. False if there is no such file, or it ends before the range does. */
export async function download(from: string, local: string, start = 0, end = Infinity): Promise<boolean> {
  await mkdir(dirname(local), { recursive: true, mode: 0o700 });
  await writeFile(local, "");
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const range = { start: at, end: Math.min(end, at + CHUNK_BYTES) };
    const bytes = isLocal(from) ? await readRange(from, range) : await objects().getObject(from, range);
    if (!bytes) return end === Infinity && (at > start || (!isLocal(from) && (await objects().head(from))?.size === 0));
    await appendFile(local, bytes).catch((error: unknown) => Promise.reject(fileFailure("write", local, error)));
    if (bytes.length < range.end - at) return end === Infinity;
  }
  return true;
}

async function readRange(
  path: string,
  { start, end }: { start: number; end: number },
): Promise<Uint8Array | undefined> {
  try {
    const file = await open(path);
    try {
      const length = Math.max(0, Math.min(end, (await file.stat()).size) - start);
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw fileFailure("read", path, error);
  }
}

/** Removes one file, if it exists. */
export const discard = (path: string): Promise<void> =>
  isLocal(path) ? rm(path, { force: true }) : objects().deleteObjects([path]);
