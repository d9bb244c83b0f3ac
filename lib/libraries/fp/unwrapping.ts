/** What the filters do to each record. Being exported, these travel to the executors by name. */
import { inspect } from "node:util";
import type { Either } from "fp-ts/lib/Either.js";
import type { Option } from "fp-ts/lib/Option.js";
import { UsageError } from "../../index.js";

// A value of any other shape is an error: taking it for None would drop a record unasked.
const misfit = (operator: string, needed: string, given: unknown): UsageError =>
  new UsageError("INVALID_RECORD", `${operator} needs ${needed} for each record, but got ${inspect(given)}.`);

export function someOf<A>(operator: string, option: Option<A>): A[] {
  if (option?._tag === "Some") return [option.value];
  if (option?._tag === "None") return [];
  throw misfit(operator, "an Option", option);
}

export function leftOf<L>(operator: string, either: Either<L, unknown>): L[] {
  const side = checked(operator, either);
  return side._tag === "Left" ? [side.left] : [];
}

export function rightOf<R>(operator: string, either: Either<unknown, R>): R[] {
  const side = checked(operator, either);
  return side._tag === "Right" ? [side.right] : [];
}

function checked<L, R>(operator: string, either: Either<L, R>): Either<L, R> {
  if (either?._tag === "Left" || either?._tag === "Right") return either;
  throw misfit(operator, "an Either", either);
}
