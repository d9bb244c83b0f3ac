import { inspect } from "node:util";
import * as t from "io-ts";
import { UsageError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";

/** Options as the user gave them. */
export type GivenOptions = Readonly<Record<string, unknown>>;

/** Each option's codec, by the option's documented spelling. A codec's name completes "must be …". */
export type OptionCodecs = Readonly<Record<string, t.Mixed>>;

export type Decoded<C extends OptionCodecs> = { readonly [K in keyof C]?: t.TypeOf<C[K]> };

/** The options of one read or write. Names ignore case, and values may be text, as in Spark. */
export class Options {
  /** `purpose` reads like "reading CSV". `taken` are the names that another layer has already decoded. */
  constructor(
    private readonly purpose: string,
    private readonly given: GivenOptions,
    private readonly taken: readonly string[] = [],
  ) {}

  /** Decodes some options, and leaves the others to the next layer. */
  take<C extends OptionCodecs>(codecs: C): [Decoded<C>, Options] {
    const names = new Map(Object.keys(codecs).map((name) => [name.toLowerCase(), name]));
    const decoded: Record<string, unknown> = {};
    const rest: [string, unknown][] = [];
    for (const [key, value] of Object.entries(this.given)) {
      if (value === undefined) continue;
      const name = names.get(key.toLowerCase());
      if (name === undefined) {
        rest.push([key, value]);
        continue;
      }
      const result = codecs[name]!.decode(value);
      if (result._tag === "Left") throw this.invalid(name, `must be ${codecs[name]!.name}, not ${inspect(value)}`);
      decoded[name] = result.right;
    }
    const others = new Options(this.purpose, Object.fromEntries(rest), [...this.taken, ...names.values()]);
    return [decoded as Decoded<C>, others]; // Each entry came from the codec of its name.
  }

  /** Decodes all that is left. An unknown option is an error, so that a slip cannot pass for the default. */
  decode<C extends OptionCodecs>(codecs: C): Decoded<C> {
    const [decoded, { given, taken }] = this.take(codecs);
    const [unknown] = Object.keys(given);
    if (unknown === undefined) return decoded;
    const advice = didYouMean(unknown, taken) || ` The options are: ${[...taken].sort().join(", ")}.`;
    throw new UsageError("UNKNOWN_OPTION", `There is no option "${unknown}" for ${this.purpose}.${advice}`);
  }

  invalid(name: string, complaint: string): UsageError {
    return new UsageError("INVALID_OPTION", `The option "${name}" for ${this.purpose} ${complaint}.`);
  }
}

/** A codec for a value that is given as itself or as text. `parse` gives `undefined` for bad text. */
export function optionCodec<A>(expected: string, parse: (text: string) => A | undefined): t.Type<A, A, unknown> {
  const read = (input: unknown): A | undefined =>
    ["string", "number", "boolean"].includes(typeof input) ? parse(String(input)) : undefined;
  return new t.Type<A, A, unknown>(
    expected,
    (input): input is A => input !== undefined && read(input) === input,
    (input, context) => {
      const value = read(input);
      return value === undefined ? t.failure(input, context) : t.success(value);
    },
    t.identity,
  );
}

export const text = optionCodec("text", (value) => value);

export const flag = optionCodec("true or false", (value) =>
  /^(true|false)$/i.test(value) ? value.toLowerCase() === "true" : undefined,
);

export const count = (least: number): t.Type<number, number, unknown> =>
  optionCodec(`a whole number from ${least} on`, (value) =>
    /^\d{1,15}$/.test(value) && Number(value) >= least ? Number(value) : undefined,
  );

export const fraction = optionCodec("a number above 0 and at most 1", (value) =>
  Number(value) > 0 && Number(value) <= 1 ? Number(value) : undefined,
);

export const oneOf = <const V extends string>(...choices: V[]): t.Type<V, V, unknown> =>
  optionCodec(`one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}`, (value) =>
    choices.find((choice) => choice.toLowerCase() === value.toLowerCase()),
  );
