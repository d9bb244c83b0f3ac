/** Spark's messages pass through two JVMs and are limited in size, so a large one goes through the store instead. */
import { randomUUID } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { IOError } from "../../../../base/errors/lineal-error.js";
import { discard, download, upload } from "../../../../base/files/transfer.js";

const MAX_INLINE_BYTES = 512 * 1024;

/** `overflow` is a path in the store that is free for this message. */
export async function seal(message: object, overflow: string, scratch: string): Promise<Buffer> {
  const bytes = serialize(message);
  if (bytes.length <= MAX_INLINE_BYTES) return bytes;
  await withFile(scratch, (local) => writeFile(local, bytes).then(() => upload(local, overflow)));
  return serialize(overflow);
}

export async function unseal<M>(bytes: Uint8Array, scratch: string): Promise<M> {
  const content: unknown = deserialize(bytes);
  if (typeof content !== "string") return content as M;
  return withFile(scratch, async (local) => {
    if (!(await download(content, local))) throw notInStore(content);
    await discard(content);
    return deserialize(await readFile(local)) as M;
  });
}

export const notInStore = (path: string): IOError =>
  new IOError("STORE_NOT_SHARED", `${path} is missing. The driver and every executor must see the same cluster.store.`);

async function withFile<R>(scratch: string, use: (local: string) => Promise<R>): Promise<R> {
  const local = join(scratch, `message-${randomUUID()}`);
  try {
    return await use(local);
  } finally {
    await rm(local, { force: true });
  }
}
