/** The executor's side of `decode`. */
import { inspect } from "node:util";
import type * as t from "io-ts";
import { validate } from "../../tables/dataframe/schema/standard/parsing.js";
import { type Packed, unpack } from "../../tables/dataframe/schema/standard/travel.js";

type Decoder<I, A> = t.Decoder<I, A> | { readonly packed: Packed };

export function validOf<I, A>(codec: Decoder<I, A>, input: I): A[] {
  if ("packed" in codec) {
    const verdict = validate(unpack(codec.packed), input);
    return "value" in verdict ? [verdict.value as A] : []; // The schema's own output.
  }
  const result = codec.decode(input);
  return result._tag === "Right" ? [result.right] : [];
}

export function rejectOf<I, J extends I>(codec: Decoder<I, unknown>, input: J): { input: J; problems: string[] }[] {
  if ("packed" in codec) {
    const verdict = validate(unpack(codec.packed), input);
    return "problems" in verdict ? [{ input, problems: verdict.problems }] : [];
  }
  const result = codec.decode(input);
  return result._tag === "Left" ? [{ input, problems: describe(result.left) }] : [];
}

/** io-ts reports each member of a union by itself. Here those that fail at one place share a sentence. */
function describe(errors: t.Errors): string[] {
  const places = new Map<string, { expected: Set<string>; value: unknown }>();
  const custom = new Set<string>();
  for (const { context, value, message } of errors) {
    const path = pathOf(context);
    const lead = path && `${path}: `;
    if (message !== undefined) custom.add(lead + message);
    else {
      if (!places.has(lead)) places.set(lead, { expected: new Set(), value });
      places.get(lead)!.expected.add(context.at(-1)?.type.name ?? "another value");
    }
  }
  const shown = (value: unknown): string =>
    inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 5 });
  const sentences = [...places].map(
    ([lead, { expected, value }]) => `${lead}expected ${[...expected].join(" or ")}, but got ${shown(value)}`,
  );
  return [...sentences, ...custom];
}

/** A member of a union or an intersection has an entry in the context too, but it looks at the same value. */
function pathOf(context: t.Context): string {
  const steps = context.slice(1).map(({ key, actual }, i) => {
    const holder = context[i]!.actual;
    if (Object.is(actual, holder)) return "";
    return Array.isArray(holder) ? `[${key}]` : `.${key}`;
  });
  return steps.join("").replace(/^\./, "");
}
