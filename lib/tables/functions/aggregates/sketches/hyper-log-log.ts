/** Up to this many hashes are kept as they are, which is both smaller and exact. */
const MAX_LISTED = 64;

/** Estimates how many distinct 32-bit hashes it has seen, in a fixed space. */
export class HyperLogLog {
  private readonly indexBits: number;
  private listed: number[] = [];
  private registers: Uint8Array | null = null;

  constructor(relativeDeviation: number) {
    this.indexBits = Math.max(4, Math.ceil(2 * Math.log2(1.106 / relativeDeviation)));
  }

  get bytes(): number {
    return 200 + (this.registers?.length ?? this.listed.length * 8);
  }

  add(hash: number): void {
    if (this.registers !== null) {
      const index = hash >>> (32 - this.indexBits);
      const rank = Math.min(Math.clz32(hash << this.indexBits), 32 - this.indexBits) + 1;
      if (rank > this.registers[index]!) this.registers[index] = rank;
    } else if (!this.listed.includes(hash) && this.listed.push(hash) > MAX_LISTED) this.useRegisters();
  }

  save(): readonly [listed: readonly number[], registers: Uint8Array | null] {
    return [[...this.listed], this.registers?.slice() ?? null];
  }

  merge([listed, theirs]: ReturnType<HyperLogLog["save"]>): void {
    for (const hash of listed) this.add(hash);
    if (theirs === null) return;
    const ours = this.registers ?? this.useRegisters();
    theirs.forEach((rank, index) => (ours[index] = Math.max(ours[index]!, rank)));
  }

  /** Ertl's estimator, which needs no table of corrections for small counts. */
  estimate(): number {
    if (this.registers === null) return this.listed.length;
    const size = this.registers.length;
    let empty = 0;
    let sum = 0;
    for (const rank of this.registers) {
      if (rank === 0) empty++;
      else sum += 2 ** -rank;
    }
    return Math.round((size * size) / (2 * Math.LN2) / (sum + size * sigma(empty / size)));
  }

  private useRegisters(): Uint8Array {
    this.registers = new Uint8Array(2 ** this.indexBits);
    for (const hash of this.listed) this.add(hash);
    this.listed = [];
    return this.registers;
  }
}

/** x + the sum of x^(2^k) * 2^(k-1) over k from 1, for x below 1. */
function sigma(x: number): number {
  let sum = x;
  for (let power = x * x, weight = 1; power * weight > Number.EPSILON; power *= power, weight *= 2)
    sum += power * weight;
  return sum;
}
