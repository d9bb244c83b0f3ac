export type Bin = readonly [center: number, height: number];

const MULTIPLIER = 0x5deece66dn;

/** Ben-Haim and Tom-Tov's streaming histogram: a new bin for each value, and then the closest two become one. */
export class StreamingHistogram {
  readonly bins: Bin[] = [];
  /** Spark settles ties with `java.util.Random` from this seed. So do we, to give the same bins. */
  #random = 31183n ^ MULTIPLIER;

  constructor(private readonly most: number) {}

  add(value: number): void {
    const { bins } = this;
    const place = bins.findLastIndex(([center]) => center < value) + 1;
    if (bins[place]?.[0] === value) bins[place] = [value, bins[place][1] + 1];
    else bins.splice(place, 0, [value, 1]);
    this.#trim();
  }

  merge(others: readonly Bin[]): void {
    for (const bin of others) this.bins.push(bin);
    this.bins.sort(([a], [b]) => a - b);
    this.#trim();
  }

  #trim(): void {
    const { bins } = this;
    const gap = (i: number): number => bins[i + 1]![0] - bins[i]![0];
    while (bins.length > this.most) {
      let [closest, ties] = [0, 1];
      for (let i = 1; i < bins.length - 1; i++) {
        if (gap(i) < gap(closest)) [closest, ties] = [i, 1];
        else if (gap(i) === gap(closest) && this.#draw() <= 1 / ++ties) closest = i;
      }
      const [[x1, y1], [x2, y2]] = [bins[closest]!, bins[closest + 1]!];
      bins.splice(closest, 2, [x1 * (y1 / (y1 + y2)) + (x2 / (y1 + y2)) * y2, y1 + y2]);
    }
  }

  #draw(): number {
    const bits = (count: bigint): number => {
      this.#random = BigInt.asUintN(48, this.#random * MULTIPLIER + 11n);
      return Number(this.#random >> (48n - count));
    };
    return (bits(26n) * 2 ** 27 + bits(27n)) / 2 ** 53;
  }
}
