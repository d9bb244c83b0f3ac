import type * as t from "io-ts";
import type { Untyped } from "../types/row.js";

/** Any io-ts codec of values of type `A`. */
export type Codec<A = Untyped> = t.Type<A, Untyped, Untyped>;

export const isCodec = (given: unknown): given is Codec =>
  typeof given === "object" && given !== null && "is" in given && "validate" in given;
