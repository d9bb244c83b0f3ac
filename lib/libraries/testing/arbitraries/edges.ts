/** Plain values, drawn mostly from a few, so that keys repeat, and otherwise from those that break programs. */
import * as fc from "fast-check";

/** Whatever is drawn can shrink to the simplest of the `common` values. */
export const leaning = <T>(common: fc.Arbitrary<T>, edges: readonly T[], any: fc.Arbitrary<T>): fc.Arbitrary<T> =>
  fc.oneof(
    { withCrossShrink: true },
    { arbitrary: common, weight: 6 },
    { arbitrary: fc.constantFrom(...edges), weight: 2 },
    { arbitrary: any, weight: 2 },
  );

const small = fc.integer({ min: -2, max: 4 });

export const integers = (min: number, max: number): fc.Arbitrary<number> =>
  leaning(small, [min, max], fc.integer({ min, max }));

export const bigints = leaning(
  small.map(BigInt),
  [2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
);

const SPECIAL_NUMBERS = [-0, NaN, Infinity, -Infinity, 0.5];

export const doubles = leaning(
  small,
  [...SPECIAL_NUMBERS, 0.1, 2 ** 53, Number.MIN_VALUE, Number.MAX_VALUE],
  fc.double(),
);

export const floats = leaning(small, SPECIAL_NUMBERS, fc.float());

export const strings = leaning(
  fc.constantFrom("a", "b", "", "c"),
  // Among them: é composed and decomposed, a letter that grows in upper case, and names that every object has.
  [" ", "A", "a b", "0", "null", "\u00e9", "e\u0301", "ß", "日本", "😀", "\n", "\0", '",', "__proto__", "constructor"],
  fc.oneof(fc.string(), fc.string({ unit: "grapheme", maxLength: 4 })),
);

export const DAY = 86_400_000;

/** Instants in the years 1 to 9999, in steps of `unit` milliseconds. */
export function dates(unit: number): fc.Arbitrary<Date> {
  const steps = (text: string): number => Math.floor(Date.parse(text) / unit);
  const [min, max] = [steps("0001-01-01T00:00:00Z"), steps("9999-12-31T23:59:59.999Z")];
  const edges = [min, max, steps("2000-02-29T00:00:00Z"), steps("2038-01-19T03:14:08Z")];
  return leaning(small, edges, fc.integer({ min, max })).map((count) => new Date(count * unit));
}

export const bytes = fc.uint8Array({ maxLength: 8 });

export const anything: fc.Arbitrary<unknown> = fc.oneof(
  { withCrossShrink: true },
  fc.constantFrom(null, undefined, true, false),
  doubles,
  strings,
  fc.jsonValue({ maxDepth: 2 }),
);
