import type { CompletedPart, S3 } from "@aws-sdk/client-s3";
import { addressOf, s3 } from "./client.js";
import { putObject } from "./objects.js";

const PART_BYTES = 8 * 2 ** 20;
/** An upload has at most 10,000 parts, so they grow as it goes on. */
const PARTS_PER_DOUBLING = 1000;

/** The parts of one multipart upload. The object appears only when they are completed. */
class Multipart {
  readonly #parts: CompletedPart[] = [];
  #id: string | undefined;

  constructor(private readonly path: string) {}

  get count(): number {
    return this.#parts.length;
  }

  add(
    send: (
      client: S3,
      part: { Bucket: string; Key: string; UploadId: string; PartNumber: number },
    ) => Promise<string | undefined>,
  ): Promise<void> {
    return s3("write", this.path, async (client) => {
      const address = addressOf(this.path);
      const UploadId = (this.#id ??= (await client.createMultipartUpload(address)).UploadId!);
      const PartNumber = this.count + 1;
      this.#parts.push({ PartNumber, ETag: await send(client, { ...address, UploadId, PartNumber }) });
    });
  }

  async complete(): Promise<void> {
    const request = { ...addressOf(this.path), UploadId: this.#id, MultipartUpload: { Parts: this.#parts } };
    await s3("write", this.path, (client) => client.completeMultipartUpload(request));
  }

  /** Never fails: it runs when something else already has. */
  async abort(): Promise<void> {
    if (this.#id === undefined) return;
    const request = { ...addressOf(this.path), UploadId: this.#id };
    await s3("write", this.path, (client) => client.abortMultipartUpload(request)).catch(() => undefined);
  }
}

/** Writes one object of any size, holding one part at a time. A small one takes a single request. */
export class Upload {
  size = 0;
  readonly #multipart: Multipart;
  #held: Buffer[] = [];
  #heldBytes = 0;

  constructor(private readonly path: string) {
    this.#multipart = new Multipart(path);
  }

  async write(data: Uint8Array | string): Promise<void> {
    const copy = typeof data === "string" ? Buffer.from(data) : Buffer.copyBytesFrom(data);
    this.#held.push(copy);
    this.#heldBytes += copy.length;
    this.size += copy.length;
    if (this.#heldBytes >= PART_BYTES * 2 ** Math.floor(this.#multipart.count / PARTS_PER_DOUBLING))
      await this.#sendPart();
  }

  async finish(): Promise<void> {
    if (this.#multipart.count === 0) return putObject(this.path, Buffer.concat(this.#held));
    if (this.#heldBytes > 0) await this.#sendPart();
    await this.#multipart.complete();
  }

  abort(): Promise<void> {
    return this.#multipart.abort();
  }

  #sendPart(): Promise<void> {
    const Body = Buffer.concat(this.#held);
    [this.#held, this.#heldBytes] = [[], 0];
    return this.#multipart.add(async (client, part) => (await client.uploadPart({ ...part, Body })).ETag);
  }
}

/** Copies an object inside the store. One request can copy 5 GB; anything larger goes in parts. */
export async function copyObject(from: string, size: number, to: string, partBytes = 5e9): Promise<void> {
  const { Bucket, Key } = addressOf(from);
  const CopySource = `${Bucket}/${Key.split("/").map(encodeURIComponent).join("/")}`;
  if (size <= partBytes)
    return void (await s3("write", to, (client) => client.copyObject({ ...addressOf(to), CopySource })));
  const multipart = new Multipart(to);
  try {
    for (let start = 0; start < size; start += partBytes) {
      const CopySourceRange = `bytes=${start}-${Math.min(size, start + partBytes) - 1}`;
      await multipart.add(
        async (client, part) =>
          (await client.uploadPartCopy({ ...part, CopySource, CopySourceRange })).CopyPartResult?.ETag,
      );
    }
    await multipart.complete();
  } catch (error) {
    await multipart.abort();
    throw error;
  }
}
