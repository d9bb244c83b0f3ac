import type { Semigroup } from "fp-ts/lib/Semigroup.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import type { LinealError, RDD } from "../../index.js";

/** A transformation as a value. It belongs to no session, and copies what it captures each time it is applied. */
export type Pipeline<A, B> = (rdd: RDD<A>) => RDD<B>;

/** Work that starts when it is called, anew at each call, and never rejects. */
export type Action<A> = TaskEither<LinealError, A>;

/** An associative way to merge two values. */
export type Reducer<A> = Semigroup<A> | ((a: A, b: A) => A);
