import { pipeline } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from "yauzl";
import { DataError } from "../../errors/lineal-error.js";
import { type Meter, readChunks, readRange } from "../bytes.js";
import type { FileInfo } from "../contract.js";

/** One file in an archive. */
export interface ZipMember {
  readonly name: string;
  read(meter: Meter): AsyncGenerator<Buffer>;
}

const [STORED, DEFLATED] = [0, 8];
const READ_AHEAD = 2 ** 16;

/** yauzl asks for a few bytes at a time, each of which would be a request to a remote store. */
class ReadAhead extends RandomAccessReader {
  private held = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly file: FileInfo) {
    super();
  }

  override read(into: Buffer, at: number, size: number, start: number, done: (error: Error | null) => void): void {
    this.bytesAt(start, size).then((bytes) => (bytes.copy(into, at), done(null)), done);
  }

  private async bytesAt(start: number, size: number): Promise<Buffer> {
    if (start + size > this.file.size) throw new Error("it ends early");
    if (start < this.held.start || start + size > this.held.start + this.held.bytes.length) {
      this.held = { start, bytes: await readRange(this.file, start, start + size + READ_AHEAD) };
    }
    return this.held.bytes.subarray(start - this.held.start).subarray(0, size);
  }
}

export async function zipMembers(file: FileInfo): Promise<ZipMember[]> {
  const zip = await fromRandomAccessReaderPromise(new ReadAhead(file), file.size, { autoClose: false });
  const members: ZipMember[] = [];
  for await (const entry of zip.eachEntry()) {
    if (entry.fileName.endsWith("/")) continue;
    members.push({ name: entry.fileName, read: (meter) => readMember(file, zip, entry, meter) });
  }
  return members;
}

/** The one file in an archive, apart from what macOS adds to it. */
export async function* expandZip(file: FileInfo, meter: Meter): AsyncGenerator<Buffer> {
  const members = (await zipMembers(file)).filter(({ name }) => !/(^|\/)(\.[^/]*$|__MACOSX\/)/.test(name));
  const names = members.map(({ name }) => name);
  if (names.includes("xl/workbook.xml")) {
    throw new DataError("NOT_TEXT", `${file.path} is not text: it is an Excel workbook. Use session.read.excel.`);
  }
  if (members.length > 1) {
    const some = names.slice(0, 5).join(", ") + (names.length > 5 ? ", …" : "");
    const problem = `${file.path} is a zip archive of ${names.length} files (${some}), and only one can be read`;
    throw new DataError("NOT_TEXT", `${problem}. Unpack it, and read the files that you want.`);
  }
  if (members[0]) yield* members[0].read(meter);
}

async function* readMember(file: FileInfo, zip: ZipFile, entry: Entry, meter: Meter): AsyncGenerator<Buffer> {
  const { compressionMethod: method, compressedSize, uncompressedSize } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    const problem = entry.isEncrypted() ? "needs a password" : `is compressed by zip's method ${method}, not Deflate`;
    throw new DataError("UNSUPPORTED_ZIP", `${entry.fileName} in ${file.path} ${problem}. Unpack it first.`);
  }
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  async function* stored(): AsyncGenerator<Buffer> {
    let left = compressedSize;
    for await (const chunk of readChunks(file, fileDataStart)) {
      meter.inputBytes += Math.min(left, chunk.length);
      yield chunk.subarray(0, left);
      if ((left -= chunk.length) <= 0) return;
    }
  }
  // An error in the pipeline surfaces through the iteration, which leaves the callback nothing to do.
  const chunks: AsyncIterable<Buffer> =
    method === STORED ? stored() : pipeline(stored(), createInflateRaw({ chunkSize: 2 ** 16 }), () => undefined);
  let [size, checksum] = [0, 0];
  for await (const chunk of chunks) {
    if ((size += chunk.length) > uncompressedSize) break;
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== uncompressedSize || checksum !== entry.crc32) throw new Error("its checksum is wrong");
}
