import { left, right } from "fp-ts/lib/Either.js";
import { LinealError } from "../../index.js";
import { summarize } from "../arguments.js";
import type { Action } from "./types.js";

export const asLinealError = (thrown: unknown): LinealError =>
  thrown instanceof LinealError ? thrown : new LinealError("UNEXPECTED_ERROR", summarize(thrown), { cause: thrown });

export const attempt =
  <A>(work: () => Promise<A>): Action<A> =>
  async () => {
    try {
      return right(await work());
    } catch (thrown) {
      return left(asLinealError(thrown));
    }
  };
