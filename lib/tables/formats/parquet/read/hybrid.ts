import { kernels, lay, LIST_LENGTH, SPARE } from "../../kernels/instance.js";

/** The places in a reader's state, as assembly/runs.ts has them. */
const [USED, LEFT, REPEATED] = [0, 2, 3];

/** Reads Parquet's mix of repeated and bit-packed runs, which holds levels, dictionary codes and booleans. */
export class HybridDecoder {
  readonly #state = new Int32Array(4);
  #next = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly width: number,
  ) {
    if (width > 31) throw new Error(`codes cannot be ${width} bits wide`);
  }

  /** Reads bits that have no run headers. */
  static packed(bytes: Uint8Array, width: number): HybridDecoder {
    const decoder = new HybridDecoder(bytes, width);
    decoder.#state[LEFT] = Math.min(2 ** 31 - 1, (bytes.length * 8) / width);
    decoder.#state[REPEATED] = -1;
    return decoder;
  }

  /** Writes the next values to one of the kernels' lists. */
  unpack(count: number, address: number): void {
    const { bytes, width } = this;
    for (let done = 0; done < count;) {
      // Only about as much of the page as these values take is copied in. If that proves too little, more follows.
      const end = Math.min(bytes.length, this.#next + (((count - done) * (width + 2)) >> 3) + 64);
      const [instance, state, from] = lay(this.#state, bytes.subarray(this.#next, end));
      const to = address && address + 4 * done;
      const found = instance.run.unpackRuns(state, from, from + end - this.#next, width, count - done, to);
      for (let i = 0; i < 4; i++) this.#state[i] = instance.ints[state / 4 + i]!;
      if (found < 0) throw new Error("a page has a damaged run");
      if (found === 0 && this.#state[USED] === 0) throw new Error("a page ends early");
      this.#next += this.#state[USED]!;
      done += found;
    }
  }

  skip(count: number): void {
    for (let left = count; left > 0; left -= LIST_LENGTH) this.unpack(Math.min(left, LIST_LENGTH), 0);
  }

  read(count: number): Int32Array {
    const values = new Int32Array(count);
    for (let done = 0; done < count; done += LIST_LENGTH) {
      const some = Math.min(count - done, LIST_LENGTH);
      this.unpack(some, SPARE);
      values.set(kernels().intsAt(SPARE, some), done);
    }
    return values;
  }
}

/** Whether one-bit levels begin with a run of at least `count` ones, as they do in a page without nulls. */
export function areAllOnes(levels: Uint8Array, count: number): boolean {
  let [header, at] = [0, 0];
  for (let more = true; more && at < 5; more = levels[at++]! >= 0x80) header += (levels[at]! & 0x7f) * 128 ** at;
  return header % 2 === 0 && header / 2 >= count && levels[at] === 1;
}
