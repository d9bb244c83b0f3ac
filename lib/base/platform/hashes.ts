/** Checksums, digests and random bytes. A browser's own digests are asynchronous, and Node's are not. */
import { md5, sha1 } from "@noble/hashes/legacy";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2";
import { needsNode, withoutNode } from "./node-only.js";

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

const bytesOf = (data: string | ArrayBufferView, encoding?: BufferEncoding): Uint8Array =>
  typeof data === "string"
    ? Buffer.from(data, encoding)
    : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

export function crc32(data: string | ArrayBufferView, previous = 0): number {
  let crc = ~previous;
  for (const byte of bytesOf(data)) crc = CRC_TABLE[(crc ^ byte) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}

const DIGESTS = new Map(Object.entries({ md5, sha1, sha224, sha256, sha384, sha512 }));

interface Hash {
  update(data: string | ArrayBufferView, encoding?: BufferEncoding): Hash;
  digest(encoding?: BufferEncoding): string | Buffer;
}

function createHash(algorithm: string): Hash {
  const state = (DIGESTS.get(algorithm) ?? needsNode(`The digest ${algorithm}`)).create();
  const hash: Hash = {
    update: (data, encoding) => (state.update(bytesOf(data, encoding)), hash),
    digest(encoding) {
      const bytes = Buffer.from(state.digest());
      return encoding ? bytes.toString(encoding) : bytes;
    },
  };
  return hash;
}

const randomBytes = (count: number): Buffer => Buffer.from(globalThis.crypto.getRandomValues(new Uint8Array(count)));

/** A sandboxed worker is not always a secure context, and then has no `randomUUID` of its own. */
function randomUUID(): string {
  const bytes = randomBytes(16);
  bytes[6] = (bytes[6]! & 0x0f) | 0x40;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export const crypto = {
  createHash,
  randomBytes,
  randomUUID,
  randomInt(first: number, second?: number): number {
    const [least, limit] = second === undefined ? [0, first] : [first, second];
    return least + Math.floor(Math.random() * (limit - least));
  },
  ...withoutNode("Encryption", ["createCipheriv", "createDecipheriv"]),
};
