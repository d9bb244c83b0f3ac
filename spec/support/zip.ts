import { crc32, deflateRawSync } from "node:zlib";

const words = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer);
const halves = (value: number): number[] => [value & 0xffff, value >>> 16];

/** A zip archive of these files. Method 8 is Deflate; with any other, the bytes are stored as they are. */
export function zipOf(files: Record<string, string | Uint8Array>, { method = 8, flags = 0 } = {}): Buffer {
  const [members, directory]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (const [path, contents] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(contents)];
    const stored = method === 8 ? deflateRawSync(bytes) : bytes;
    const sizes = [crc32(bytes), stored.length, bytes.length].flatMap(halves);
    const header = words(20, flags, method, 0, 33, ...sizes, name.length, 0);
    members.push(Buffer.concat([words(0x4b50, 0x0403), header, name, stored]));
    directory.push(Buffer.concat([words(0x4b50, 0x0201, 20), header, words(0, 0, 0, 0, 0, ...halves(offset)), name]));
    offset += members.at(-1)!.length;
  }
  const [count, listing] = [members.length, Buffer.concat(directory)];
  const end = words(0x4b50, 0x0605, 0, 0, count, count, ...halves(listing.length), ...halves(offset), 0);
  return Buffer.concat([...members, listing, end]);
}
