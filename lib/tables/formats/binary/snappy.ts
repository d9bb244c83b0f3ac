import { type Room, viewOf } from "./bytes.js";

/** Copies go four bytes at a time, so they may write this far past their end. */
const SLACK = 3;
/** From this length on, the call into the runtime is quicker than a loop. */
const LONG_LITERAL = 48;

/**
 * Undoes Snappy: a length, and then literals and copies of earlier output. The libraries copy byte by byte, or grow a
 * WebAssembly memory, which detaches a buffer and so halves the speed of every typed array in the thread.
 */
export function expandSnappy(input: Uint8Array, size: number, room: Room): Uint8Array {
  const output = room(size + SLACK);
  const source = viewOf(input);
  const target = viewOf(output);
  const end = input.length;
  let from = 0;
  let to = 0;
  while (source.getUint8(from++) >= 0x80);

  while (from < end) {
    const tag = input[from++]!;
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      if (length > 60) {
        const bytes = length - 60;
        length = 1;
        for (let i = 0; i < bytes; i++) length += source.getUint8(from++) * 2 ** (8 * i);
      }
      if (from + length > end || to + length > size) throw damaged();
      if (length >= LONG_LITERAL || from + length + SLACK > end) output.set(input.subarray(from, from + length), to);
      else for (let i = 0; i < length; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
      from += length;
    } else {
      let back: number;
      if (kind === 1) {
        length = ((tag >> 2) & 7) + 4;
        back = ((tag >> 5) << 8) | source.getUint8(from++);
      } else {
        back = kind === 2 ? source.getUint16(from, true) : source.getInt32(from, true);
        from += kind === 2 ? 2 : 4;
      }
      if (back <= 0 || back > to || to + length > size) throw damaged();
      if (back < 4) for (let i = 0; i < length; i++) output[to + i] = output[to + i - back]!;
      else for (let i = 0; i < length; i += 4) target.setInt32(to + i, target.getInt32(to + i - back, true), true);
    }
    to += length;
  }
  return output.subarray(0, to);
}

const damaged = (): Error => new Error("a page is not valid Snappy");
