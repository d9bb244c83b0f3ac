import { add, fromDouble, multiply } from "../../columns/integer.js";
import { DOUBLE, INT, isIntegral, isNumeric, LONG, STRING } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { literal } from "../../expressions/constructors.js";
import { casterFor } from "./casts.js";
import { define, fail, type FunctionDefinition, type Parameter, type Site, staged, volatile } from "./definition.js";
import { murmur3 } from "./murmur3.js";
import { array, constant, int, likeFirst, same, where } from "./parameters.js";
import { checkedSize } from "./size-limits.js";

/** Spark's 64-bit xorshift generator, so that a seed gives the numbers that it gives there. */
class Generator {
  #high: number;
  #low: number;
  #spareGaussian: number | undefined;

  constructor(seed: Integer) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt.asIntN(64, BigInt(seed)));
    this.#low = murmur3(bytes, 0x3c074a61);
    this.#high = murmur3(bytes, this.#low);
  }

  int32(): number {
    let high = this.#high ^ ((this.#high << 21) | (this.#low >>> 11));
    let low = this.#low ^ (this.#low << 21) ^ (high >>> 3);
    high ^= (high << 4) | (low >>> 28);
    low ^= low << 4;
    this.#high = high;
    return (this.#low = low);
  }

  double(): number {
    return ((this.int32() & 0x3ffffff) * 2 ** 27 + (this.int32() & 0x7ffffff)) / 2 ** 53;
  }

  /** Marsaglia's polar method, which yields two at a time. */
  gaussian(): number {
    const spare = this.#spareGaussian;
    this.#spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [x, y] = [2 * this.double() - 1, 2 * this.double() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareGaussian = y * factor;
      return x * factor;
    }
  }
}

/**
 * Drawn when the call is built, unless it is given, so a partition that is computed again gets the same rows.
 * A drawn seed is a double, by which column names know to leave it out.
 */
const seed: Parameter<Integer | null> = {
  name: "seed",
  accept: (type) => (type.kind === "null" ? INT : isIntegral(type) || type.kind === "double" ? type : undefined),
  fallback: () => literal(Math.floor(Math.random() * 2 ** 52), DOUBLE),
  passing: "constant",
  seesNull: true,
};

function generatorFor({ args, environment }: Site): Generator {
  const given = args.at(-1)!.constant();
  return new Generator(
    add(typeof given === "bigint" ? given : fromDouble(Number(given) || 0), environment.partitionId),
  );
}

function uuid(random: Generator): string {
  const hex = (): string => (random.int32() >>> 0).toString(16).padStart(8, "0");
  const [a, b, c, d] = [hex(), hex(), hex(), hex()];
  const variant = "89ab"[parseInt(c[0]!, 16) & 3];
  return `${a}-${b.slice(0, 4)}-4${b.slice(5)}-${variant}${c.slice(1, 4)}-${c.slice(4)}${d}`;
}

const ALPHANUMERIC = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const bound = constant(where(same, isNumeric, "number"));

export const randomness: FunctionDefinition[] = [
  define(
    "rand random",
    "A random double from 0 up to 1.",
    staged([seed], DOUBLE, (site) => {
      const random = generatorFor(site);
      return () => random.double();
    }),
  ),
  define(
    "randn",
    "A random double from the standard normal distribution.",
    staged([seed], DOUBLE, (site) => {
      const random = generatorFor(site);
      return () => random.gaussian();
    }),
  ),
  define(
    "uniform",
    "A random number from the first bound up to the second, of their common type.",
    staged([bound, bound, seed], likeFirst, (site) => {
      const random = generatorFor(site);
      const [widen, narrow] = [casterFor(site.type, DOUBLE, site.zone), casterFor(DOUBLE, site.type, site.zone)];
      return (low, high) => narrow(Number(widen(low)) + (Number(widen(high)) - Number(widen(low))) * random.double())!;
    }),
  ),
  define(
    "uuid",
    "A random version 4 UUID. It is not meant to be a secret.",
    staged([seed], STRING, (site) => {
      const random = generatorFor(site);
      return () => uuid(random);
    }),
  ),
  define(
    "randstr",
    "So many random letters and digits.",
    staged([constant(int), seed], STRING, (site) => {
      const random = generatorFor(site);
      return (length) => {
        if (length < 0) fail("INVALID_PARAMETER_VALUE", `The length given to randstr cannot be ${length}.`);
        return Array.from(
          { length: checkedSize(length, "randstr") },
          () => ALPHANUMERIC[Math.abs(random.int32() % 62)],
        ).join("");
      };
    }),
  ),
  define(
    "shuffle",
    "An array in random order.",
    staged([array, seed], likeFirst, (site) => {
      const random = generatorFor(site);
      return (given) => {
        const items = [...given];
        for (let i = items.length - 1; i > 0; i--) {
          const other = Math.floor(random.double() * (i + 1));
          [items[i], items[other]] = [items[other]!, items[i]!];
        }
        return items;
      };
    }),
  ),
  define(
    "spark_partition_id",
    "The number of the row's partition.",
    staged(
      [],
      INT,
      ({ environment }) =>
        () =>
          environment.partitionId,
    ),
  ),
  define(
    "monotonically_increasing_id",
    "A unique number for each row, which increases but has gaps: each partition starts at its number times 2^33.",
    staged([], LONG, ({ environment }) => {
      const first = multiply(environment.partitionId, 2 ** 33);
      let count = 0;
      return () => add(first, count++);
    }),
  ),
].map(volatile);
