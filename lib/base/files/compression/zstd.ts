import { Decompress } from "fzstd";
import { onDemand } from "../../on-demand.js";
import { ByteQueue } from "./byte-queue.js";

// Frames and blocks are told apart here, and fzstd decodes them one block at a time. That bounds what a step can
// expand to, and lets the checksum be verified, which fzstd does not do. Node has a decoder only from 22.15 on.

interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): bigint;
}

const xxhash = onDemand<() => Promise<{ create64(): Hash }>>(module, "xxhash-wasm");
let hashes: Promise<{ create64(): Hash }> | undefined;

const FRAME = 0xfd2fb528;
const SKIPPABLE_FRAME = 0x184d2a5;
/** The most that the zstd program accepts without being told to. */
const MAX_WINDOW = 2 ** 27;
/** A larger piece would make the hash's WebAssembly memory grow, which slows every typed array in the thread. */
const HASHED_AT_ONCE = 2 ** 15;

export async function* expandZstd(chunks: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  const input = new ByteQueue(chunks);
  while (!(await input.isEmpty())) {
    const magic = await input.take(4);
    if (magic.readUInt32LE() === FRAME) yield* expandFrame(Buffer.concat([magic, await takeHeader(input)]), input);
    else if (magic.readUInt32LE() >>> 4 === SKIPPABLE_FRAME) await input.take((await input.take(4)).readUInt32LE());
    else throw new Error("something else follows its last frame");
  }
}

async function takeHeader(input: ByteQueue): Promise<Buffer> {
  const flags = (await input.peek(1))[0] ?? 0;
  if (flags & 3) throw new Error("it needs a dictionary, which is not supported");
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeBytes = [Number(isOneSegment), 2, 4, 8][flags >> 6]!;
  const header = await input.take(1 + Number(!isOneSegment) + sizeBytes);
  const window = isOneSegment ? header.readUIntLE(1, Math.min(sizeBytes, 6)) : 2 ** (10 + (header[1]! >> 3));
  if (window > MAX_WINDOW) throw new Error("it needs a window of more than 128 MB, which is not supported");
  return header;
}

async function* expandFrame(header: Buffer, input: ByteQueue): AsyncGenerator<Buffer> {
  const hash = header[4]! & 4 ? (await (hashes ??= xxhash()())).create64() : undefined;
  const ready: Buffer[] = [];
  const decoder = new Decompress((block) => ready.push(Buffer.from(block)));
  for (let isLast = false, before = [header]; !isLast; before = []) {
    const head = await input.take(3);
    const fields = head.readUIntLE(0, 3);
    isLast = (fields & 1) === 1;
    const isOneByteRepeated = (fields & 6) === 2;
    const block = await input.take((isOneByteRepeated ? 1 : fields >> 3) + (isLast && hash ? 4 : 0));
    decoder.push(Buffer.concat([...before, head, block]), isLast);
    for (const bytes of hash ? ready : []) {
      for (let at = 0; at < bytes.length; at += HASHED_AT_ONCE) hash?.update(bytes.subarray(at, at + HASHED_AT_ONCE));
    }
    if (isLast && hash && Number(hash.digest() & 0xffffffffn) !== block.readUInt32LE(block.length - 4)) {
      throw new Error("its checksum is wrong");
    }
    yield* ready.splice(0).filter((bytes) => bytes.length > 0);
  }
}
