import { compareDoubles, compareIntegers } from "../../../columns/ordering.js";
import type { Integer } from "../../../columns/value.js";

/**
 * Approximate quantiles in logarithmic space. A value on level `i` stands for 2^i rows. A full level is sorted, and
 * every second value moves up. Nothing is random, and the answers are exact until the first level fills.
 */
export class QuantileSketch {
  private readonly levels: Integer[][] = [[]];
  private readonly capacity: number;
  private held = 0;

  /** Ranks are off by about the number of rows over `accuracy`. */
  constructor(accuracy: number) {
    this.capacity = accuracy * 4;
  }

  get bytes(): number {
    return 200 + this.held * 12;
  }

  add(value: Integer, level = 0): void {
    this.held++;
    if ((this.levels[level] ??= []).push(value) === this.capacity) this.compact(level);
  }

  save(): Integer[][] {
    return Array.from(this.levels, (level = []) => [...level]);
  }

  merge(levels: readonly (readonly Integer[])[]): void {
    levels.forEach((values, level) => values.forEach((value) => this.add(value, level)));
  }

  /** For each fraction, the least value that at least that share of the rows do not exceed. */
  quantiles(fractions: readonly number[]): Integer[] {
    const weighted = this.levels.flatMap((values, level) => values.map((value) => ({ value, weight: 2 ** level })));
    if (weighted.length === 0) return [];
    weighted.sort((a, b) => compare(a.value, b.value));
    const rows = weighted.reduce((sum, { weight }) => sum + weight, 0);
    return fractions.map((fraction) => {
      let wanted = Math.ceil(fraction * rows);
      return weighted.find(({ weight }) => (wanted -= weight) <= 0)!.value;
    });
  }

  private compact(level: number): void {
    const values = this.levels[level]!;
    const plain = values.every((value) => typeof value === "number");
    const sorted = plain ? Float64Array.from(values).sort() : values.sort(compare);
    this.levels[level] = [];
    this.held -= sorted.length;
    // Taking the even and the odd places by turns makes the errors cancel.
    const first = (this.levels[level + 1]?.length ?? 0) < this.capacity / 2 ? 0 : 1;
    for (let i = first; i < sorted.length; i += 2) this.add(sorted[i]!, level + 1);
  }
}

const compare = (a: Integer, b: Integer): number =>
  typeof a === "number" && typeof b === "number" ? compareDoubles(a, b) : compareIntegers(a, b);
