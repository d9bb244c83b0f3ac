import type { Monoid } from "fp-ts/lib/Monoid.js";
import { remote } from "../../../../core/closure/remote.js";
import type { Context } from "../../../../core/rdd/context.js";

/** Gathers names, each once. */
export const namesMonoid = remote(module, (): Monoid<readonly string[]> => ({
  empty: [],
  concat: (a, b) => [...new Set([...a, ...b])],
}));

export function warnOfRounding(context: Context, label: string, columns: readonly string[]): void {
  for (const name of columns) {
    context.warn(
      "NUMERIC_ROUNDED",
      `The column "${name}" of ${label} is a numeric with no precision, and some of its values were rounded to 18 decimals. ` +
        `To keep every digit, set the option "customSchema" to "${name} string". To choose the rounding, give a type such as decimal(38,24).`,
    );
  }
}
