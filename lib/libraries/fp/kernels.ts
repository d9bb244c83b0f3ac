/** What fp-ts's structures mean on an executor. */
import { inspect } from "node:util";
import type { Either } from "fp-ts/lib/Either.js";
import type { Option } from "fp-ts/lib/Option.js";
import type { Ord } from "fp-ts/lib/Ord.js";
import type { Semigroup } from "fp-ts/lib/Semigroup.js";
import { UsageError } from "../../base/errors/lineal-error.js";
import { remote } from "../../core/closure/remote.js";

export const concatenating = remote(
  module,
  (semigroup: Semigroup<unknown>) => (a: unknown, b: unknown) => semigroup.concat(a, b),
);

export const comparing = remote(
  module,
  (ord: Ord<unknown>, sign: number) => (a: unknown, b: unknown) => sign * ord.compare(a, b),
);

export const negating = remote(
  module,
  (predicate: (record: never) => unknown) => (record: never) => !predicate(record),
);

// A value of any other shape is an error: taking it for None would drop a record unasked.
const misfit = (operator: string, needed: string, given: unknown): UsageError =>
  new UsageError("INVALID_RECORD", `${operator} needs ${needed} for each record, but got ${inspect(given)}.`);

export const keepingSome = remote(module, (operator: string) => (option: Option<unknown>): unknown[] => {
  if (option?._tag === "Some") return [option.value];
  if (option?._tag === "None") return [];
  throw misfit(operator, "an Option", option);
});

export const keepingSide = remote(
  module,
  (operator: string, side: "Left" | "Right") =>
    (either: Either<unknown, unknown>): unknown[] => {
      if (either?._tag !== "Left" && either?._tag !== "Right") throw misfit(operator, "an Either", either);
      return either._tag === side ? [either._tag === "Left" ? either.left : either.right] : [];
    },
);
