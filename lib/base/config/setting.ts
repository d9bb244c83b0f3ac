import * as E from "fp-ts/lib/Either.js";

/** One configuration key: how to read what a user gives for it, and its value when they give nothing. */
export interface Setting<A> {
  /** Takes the typed value or its text, as from a command line. The left side says what was expected. */
  readonly parse: (input: unknown) => E.Either<string, A>;
  readonly fallback: A;
  /** Executors are built around this value, so it cannot change once the session exists. */
  readonly fixed?: true;
}

export const fixed = <A>(setting: Setting<A>): Setting<A> => ({ ...setting, fixed: true });

export const text = <D extends string | undefined>(fallback: D): Setting<string | (D & undefined)> => ({
  fallback,
  parse: (input) => (typeof input === "string" && input !== "" ? E.right(input) : E.left("some text")),
});

export const flag = (fallback: boolean): Setting<boolean> => ({
  fallback,
  parse: (input) => {
    const word = String(input).toLowerCase();
    return word === "true" || word === "false" ? E.right(word === "true") : E.left("true or false");
  },
});

/** One of some words, in any case. The first is the default. */
export const choice = <const W extends string>(words: readonly [W, ...W[]]): Setting<W> => ({
  fallback: words[0],
  parse: (input) => {
    const word = words.find((each) => each.toLowerCase() === String(input).toLowerCase());
    return word === undefined ? E.left(words.map((each) => `"${each}"`).join(" or ")) : E.right(word);
  },
});

/** A number with an optional unit, scaled by that unit and then checked. */
const quantity =
  (units: Readonly<Record<string, number>>, accept: (value: number) => boolean, expected: string) =>
  <D extends number | undefined>(fallback: D): Setting<number | (D & undefined)> => ({
    fallback,
    parse: (input) => {
      const [, digits, unit = ""] = /^(-?\d+(?:\.\d+)?) ?([a-z]*)$/.exec(String(input).trim().toLowerCase()) ?? [];
      const value = Number(digits) * (Object.hasOwn(units, unit) ? units[unit]! : NaN);
      return accept(value) ? E.right(value) : E.left(expected);
    },
  });

const BYTES = { "": 1, b: 1, k: 2 ** 10, kb: 2 ** 10, m: 2 ** 20, mb: 2 ** 20, g: 2 ** 30, gb: 2 ** 30, t: 2 ** 40 };
const MILLISECONDS = { "": 1, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

export const count = quantity({ "": 1 }, (n) => Number.isSafeInteger(n) && n > 0, "a whole number above 0");
export const ratio = quantity({ "": 1 }, (n) => n > 0, "a number above 0");
export const bytes = quantity(BYTES, (n) => n >= 0, 'a size such as "512m" or "2g", or a number of bytes');
export const bytesOrOff = quantity(BYTES, (n) => n >= 0 || n === -1, 'a size such as "10m", or -1 for never');
export const duration = quantity(MILLISECONDS, (n) => n > 0, 'a time such as "30s", or a number of milliseconds');
