/** Plain operations on objects, by `s3://` path. They know nothing of folders or commits. */
import type { FileInfo } from "../contract.js";
import { fileChanged } from "../failures.js";
import { addressOf, s3, statusOf } from "./client.js";

/** S3 gives times to the second in some replies, and more finely in others. */
const secondsOf = (date: Date | undefined): number => Math.floor((date?.getTime() ?? 0) / 1000) * 1000;

/** Some servers quote an ETag in headers and not in listings. */
const tagOf = (etag: string | undefined): string | undefined => (etag ? `"${etag.replace(/^W\/|"/g, "")}"` : undefined);

export const head = (path: string): Promise<FileInfo | undefined> =>
  s3("read", path, async (client) => {
    try {
      const { ContentLength, LastModified, ETag } = await client.headObject(addressOf(path));
      return { path, size: ContentLength ?? 0, modified: secondsOf(LastModified), identity: tagOf(ETag) };
    } catch (error) {
      if (statusOf(error) === 404) return undefined;
      throw error;
    }
  });

/** Every object whose path begins with `prefix`, page by page. If `shallow`, a subfolder stands for all below it. */
export async function* objectsUnder(prefix: string, shallow = false): AsyncGenerator<FileInfo> {
  const { Bucket, Key: Prefix } = addressOf(prefix);
  const root = prefix.slice(0, prefix.length - Prefix.length);
  let ContinuationToken: string | undefined;
  do {
    const request = { Bucket, Prefix, ContinuationToken, ...(shallow && { Delimiter: "/" }) };
    const page = await s3("read", prefix, (client) => client.listObjectsV2(request));
    for (const { Key, Size = 0, LastModified, ETag } of page.Contents ?? []) {
      yield { path: root + Key, size: Size, modified: secondsOf(LastModified), identity: tagOf(ETag) };
    }
    for (const folder of page.CommonPrefixes ?? []) yield { path: root + folder.Prefix, size: 0, modified: 0 };
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
}

export async function listObjects(prefix: string): Promise<FileInfo[]> {
  const objects: FileInfo[] = [];
  for await (const object of objectsUnder(prefix)) objects.push(object);
  return objects;
}

export const isSameObject = (a: FileInfo, b: FileInfo): boolean =>
  a.size === b.size && (a.identity && b.identity ? a.identity === b.identity : a.modified === b.modified);

const BODY_ATTEMPTS = 3;

/**
 * An object's bytes, or those from `start` to `end`; nothing if it does not exist. Given `listed`, it checks that the
 * object is still that one. The SDK retries a request but not a body that breaks off, so that is done here.
 */
export const getObject = (
  path: string,
  range?: { start: number; end: number },
  listed?: FileInfo,
): Promise<Uint8Array | undefined> =>
  s3("read", path, async (client) => {
    const Range = range && `bytes=${range.start}-${range.end - 1}`;
    for (let attempt = 1; ; attempt++) {
      const request = { ...addressOf(path), Range, IfMatch: listed?.identity };
      const reply = await client.getObject(request).catch((error: unknown) => {
        if (statusOf(error) === 412) throw fileChanged(path);
        if (statusOf(error) !== 404 && statusOf(error) !== 416) throw error;
      });
      if (!reply) return undefined;
      try {
        const bytes = await reply.Body!.transformToByteArray();
        const size = Number(reply.ContentRange?.split("/")[1] ?? reply.ContentLength);
        const now = { path, size, modified: secondsOf(reply.LastModified), identity: tagOf(reply.ETag) };
        if (listed && !isSameObject(listed, now)) break; // Not every server heeds If-Match.
        return bytes;
      } catch (error) {
        if (attempt === BODY_ATTEMPTS) throw error;
      }
    }
    throw fileChanged(path);
  });

/** Gives the new ETag. A server that does not know conditions is asked again without. */
export function putObject(
  path: string,
  content: Uint8Array | string,
  condition?: { readonly IfMatch: string | undefined } | { readonly IfNoneMatch: "*" },
): Promise<string | undefined> {
  // The SDK takes an empty string for a stream of unknown length, and warns.
  const request = { ...addressOf(path), Body: typeof content === "string" ? Buffer.from(content) : content };
  return s3("write", path, async (client) => {
    const reply = await client.putObject({ ...request, ...condition }).catch((error: unknown) => {
      if (condition === undefined || statusOf(error) !== 501) throw error;
      return client.putObject(request);
    });
    return tagOf(reply.ETag);
  });
}

const CONCURRENT_REQUESTS = 16;

/** Runs a request for each item, several at a time. After a failure it starts no more, and waits for those under way. */
export async function forEachConcurrently<T>(
  items: readonly T[],
  request: (item: T) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      while (next < items.length) await request(items[next++]!);
    } finally {
      next = items.length;
    }
  };
  const lanes = await Promise.allSettled(Array.from({ length: CONCURRENT_REQUESTS }, lane));
  for (const result of lanes) if (result.status === "rejected") throw result.reason;
}

/** One request for each object, since not every maker's server takes a list. */
export const deleteObjects = (paths: readonly string[]): Promise<void> =>
  forEachConcurrently(paths, (path) => s3("write", path, (client) => client.deleteObject(addressOf(path))));

export const deleteUnder = async (prefix: string): Promise<void> =>
  deleteObjects((await listObjects(prefix)).map(({ path }) => path));
