import type * as t from "io-ts";
import { ship } from "../../core/closure/ship.js";
import { invalid } from "../../core/rdd/arguments.js";
import type { RDD } from "../../core/rdd/rdd.js";
import { keepingRejects, keepingValid } from "./decoding.js";
import { step } from "./shipping.js";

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

/** Every record goes to exactly one side. Each side computes the input, so persist a costly one. */
export const decode =
  <I, A>(codec: t.Decoder<I, A>) =>
  <J extends I>(rdd: RDD<J>): Decoded<A, J> => {
    if (typeof codec?.decode !== "function") throw invalid("decode", "an io-ts codec", codec);
    const shipped = ship(codec as t.Decoder<unknown, unknown>, "the codec given to decode");
    return {
      valid: step(rdd, "decode", "flatMap", keepingValid(shipped)),
      rejects: step(rdd, "decode", "flatMap", keepingRejects(shipped)),
    };
  };
