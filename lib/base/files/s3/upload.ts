import type { CompletedPart, S3 } from "@aws-sdk/client-s3";
import { addressOf, s3 } from "./client.js";
import { putObject } from "./objects.js";

const PART_BYTES = 8 * 2 ** 20;
const MOST_PARTS = 10_000;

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

  /** Adds a stored object, in parts of one size. */
  async addCopyOf(from: string, size: number, partBytes: number): Promise<void> {
    for (let start = 0; start < size; start += partBytes) {
      const CopySourceRange = `bytes=${start}-${Math.min(size, start + partBytes) - 1}`;
      await this.add(
        async (client, part) =>
          (await client.uploadPartCopy({ ...part, CopySource: sourceOf(from), CopySourceRange })).CopyPartResult?.ETag,
      );
    }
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

/**
 * Writes one object of any size, holding one part at a time. A small one takes a single request. All parts but the
 * last have one size, as some stores demand.
 */
export class Upload {
  size = 0;
  #multipart: Multipart;
  #held: Buffer[] = [];
  #heldBytes = 0;

  constructor(
    private readonly path: string,
    private partBytes = PART_BYTES,
    private readonly mostParts = MOST_PARTS,
  ) {
    this.#multipart = new Multipart(path);
  }

  async write(data: Uint8Array | string): Promise<void> {
    const copy = typeof data === "string" ? Buffer.from(data) : Buffer.copyBytesFrom(data);
    this.#held.push(copy);
    this.#heldBytes += copy.length;
    this.size += copy.length;
    while (this.#heldBytes >= this.partBytes) {
      await this.#sendPart();
      if (this.#multipart.count === this.mostParts) await this.#doubleParts();
    }
  }

  async finish(): Promise<void> {
    if (this.#multipart.count === 0) return void (await putObject(this.path, Buffer.concat(this.#held)));
    if (this.#heldBytes > 0) await this.#sendPart();
    await this.#multipart.complete();
  }

  abort(): Promise<void> {
    return this.#multipart.abort();
  }

  #sendPart(): Promise<void> {
    const held = this.#held.length === 1 ? this.#held[0]! : Buffer.concat(this.#held);
    const [Body, rest] = [held.subarray(0, this.partBytes), held.subarray(this.partBytes)];
    [this.#held, this.#heldBytes] = [[rest], rest.length];
    return this.#multipart.add(async (client, part) => (await client.uploadPart({ ...part, Body })).ETag);
  }

  /** An upload can have no more parts, so it ends, and the next begins with a copy of it in half as many. */
  async #doubleParts(): Promise<void> {
    await this.#multipart.complete();
    this.#multipart = new Multipart(this.path);
    this.partBytes *= 2;
    await this.#multipart.addCopyOf(this.path, this.size - this.#heldBytes, this.partBytes);
  }
}

function sourceOf(path: string): string {
  const { Bucket, Key } = addressOf(path);
  return `${Bucket}/${Key.split("/").map(encodeURIComponent).join("/")}`;
}

/** Copies an object inside the store. One request can copy 5 GB; anything larger goes in parts. */
export async function copyObject(from: string, size: number, to: string, partBytes = 5e9): Promise<void> {
  if (size <= partBytes) {
    return void (await s3("write", to, (client) =>
      client.copyObject({ ...addressOf(to), CopySource: sourceOf(from) }),
    ));
  }
  const multipart = new Multipart(to);
  try {
    await multipart.addCopyOf(from, size, partBytes);
    await multipart.complete();
  } catch (error) {
    await multipart.abort();
    throw error;
  }
}
