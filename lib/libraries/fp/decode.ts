import type * as t from "io-ts";
import type { AnyRecord, RDD } from "../../index.js";
import { isStandardSchema, type StandardSchema } from "../../tables/dataframe/schema/codec.js";
import { pack } from "../../tables/dataframe/schema/standard/travel.js";
import { invalid } from "../arguments.js";
import { rejectOf, validOf } from "./decoding.js";

/** A record that a codec refused. It is plain data, to be saved or counted like any other. */
export interface Reject<I = unknown> {
  readonly input: I;
  /** One sentence for each fault, such as `address.zip: expected string, but got 12345`. */
  readonly problems: string[];
}

export interface Decoded<A, I = unknown> {
  readonly valid: RDD<A>;
  readonly rejects: RDD<Reject<I>>;
}

/**
 * Checks each record with a codec of io-ts, Zod or Valibot, and gives an RDD of the valid records and one of the rejects. Each of the two
 * computes the input, so persist an input that is costly. It does not shuffle.
 */
export const decode =
  <I, A>(codec: t.Decoder<I, A> | StandardSchema<A>) =>
  <J extends I>(rdd: RDD<J>): Decoded<A, J> => {
    if (!isStandardSchema(codec) && typeof codec?.decode !== "function")
      throw invalid("decode", "an io-ts codec, or a Zod or Valibot schema", codec);
    const decoder = isStandardSchema(codec) ? { packed: pack(codec) } : codec;
    return {
      valid: (rdd.flatMap((input) => validOf(decoder, input) as AnyRecord[]) as RDD<A>).setName("decode"),
      rejects: rdd.flatMap((input) => rejectOf(decoder, input)).setName("decode"),
    };
  };
