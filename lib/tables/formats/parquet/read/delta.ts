import { copyTo, newRoom, viewOf } from "../../binary/bytes.js";
import { lay } from "../../kernels/instance.js";
import { thriftReader } from "../libraries.js";

/** Decodes DELTA_BINARY_PACKED to at most `most` integers of `size` bytes, and says where the input ends. */
export function decodeDeltas(bytes: Buffer, size: 4 | 8, most: number): { values: Buffer; end: number } {
  const { readVarInt } = thriftReader();
  const reader = { view: viewOf(bytes), offset: 0 };
  const [blockSize, miniblocks, count] = [readVarInt(reader), readVarInt(reader), readVarInt(reader)];
  const perMiniblock = blockSize / miniblocks;
  const isSound = miniblocks > 0 && perMiniblock > 0 && perMiniblock % 8 === 0;
  if (count < 0 || count > most || (count > 1 && !isSound)) throw new Error("bad delta header");

  const [instance, from, to] = lay(bytes, size * count);
  const { offset } = reader;
  const used = instance.run.decodeDeltas(from + offset, from + bytes.length, miniblocks, perMiniblock, count, to, size);
  if (used < 0) throw new Error("a page ends early");
  return { values: copyTo(newRoom, instance.bytesAt(to, size * count)), end: offset + used };
}
