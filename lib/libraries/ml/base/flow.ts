/** How the type of a row follows the stages of a pipeline. Nothing here exists at run time. */
import type { Decimal, Fitting, Row } from "../../../index.js";
import type { VectorLike } from "./vector.js";

/** What a stage may need a column to hold. */
interface Kinds {
  numbers: number | bigint | boolean;
  vectors: VectorLike;
  "numbers or vectors": number | bigint | boolean | VectorLike;
  text: string;
  "arrays of text": readonly (string | null)[];
  categories: string | number | bigint | boolean;
}

export type Kind = keyof Kinds;

/** The columns that one stage needs, with their kinds, and those that it adds, with their types. */
export interface Use {
  readonly needs: object;
  readonly adds: object;
  /** Whether the stage is passed over when its columns are missing. */
  readonly optional?: true;
}

/** What a stage or a pipeline does to a row, in order. If it is no tuple, the columns are known only at run time. */
export type Flow = readonly Use[];

/** What `load` gives has `any` for its type arguments. */
type Known<F> = unknown extends F ? Flow : F;

export type Uses<Needs extends object, Adds extends object> = [{ needs: Needs; adds: Adds }];

/** The column that the parameter `K` names in the parameters `P`, or the columns if it is a list. */
export type Named<P, K extends string, Default extends string = never> = K extends keyof P
  ? (P[K] extends infer V ? (V extends readonly (infer One)[] ? One : V extends undefined ? Default : V) : never) &
      string
  : Default;

/** The columns that `K` names, each holding a `V`. */
export type Columns<P, K extends string, V, Default extends string = never> = Record<Named<P, K, Default>, V>;

/** The parameters `P` as they were written, with none that `All` lacks. */
export type Given<P, All> = P & Record<Exclude<keyof P, keyof All>, never>;

/** The parameters of a stage that was given none. */
export type NoParams = Record<never, never>;

type Listed<T> = { [K in keyof T as string extends K ? never : K]: T[K] };
type Flat<T> = { [K in keyof T]: T[K] } & {};
type Opened<T> = string extends keyof T ? Row : unknown;
type With<R, Adds> = Flat<Omit<Listed<R>, keyof Listed<Adds>> & Listed<Adds> & Opened<R> & Opened<Adds>>;

type IsSkipped<R, U extends Use> = U extends { optional: true }
  ? [keyof U["needs"] & keyof R] extends [never]
    ? string extends keyof U["needs"]
      ? false
      : true
    : false
  : false;

/** The rows that come of `R`s. */
export type After<R, F extends Flow> =
  Known<F> extends readonly [infer U extends Use, ...infer Rest extends Flow]
    ? After<IsSkipped<R, U> extends true ? R : With<R, U["adds"]>, Rest>
    : Known<F> extends readonly []
      ? R
      : With<R, Row>;

/** A decimal is a string with a mark, and counts as a number. */
type Plain<V> = V extends string ? (keyof Decimal extends keyof V ? number : V) : V;

type Unmet<R, Needs> = {
  [K in keyof Needs & string]: K extends keyof R
    ? unknown extends R[K]
      ? never
      : [Plain<NonNullable<R[K]>>] extends [Kinds[Needs[K] & Kind]]
        ? never
        : `The column '${K}' must hold ${Needs[K] & Kind}.`
    : `There is no column '${K}'.`;
}[keyof Needs & string];

/** What keeps `R`s from going through the stages, as sentences that the compiler quotes. */
export type Problems<R, F extends Flow> =
  Known<F> extends readonly [infer U extends Use, ...infer Rest extends Flow]
    ? IsSkipped<R, U> extends true
      ? Problems<R, Rest>
      : Unmet<R, Listed<U["needs"]>> | Problems<With<R, U["adds"]>, Rest>
    : never;

/** A DataFrame of `R`s that has the columns that the stages need. */
export type Input<R, F extends Flow> = Fitting<R, Problems<R, F>>;

type Accepted<K> = Kinds[K & Kind] | (number extends Kinds[K & Kind] ? Decimal : never) | null;
type Values<Needs> = { readonly [K in keyof Listed<Needs>]: Accepted<Listed<Needs>[K]> };

/** Walks back from the last stage, and passes over those on which it does not depend. */
type Needed<F extends Flow, Later> = F extends readonly [...infer Rest extends Flow, infer U extends Use]
  ? [keyof U["adds"] & keyof Later] extends [never]
    ? Needed<Rest, Later>
    : Needed<Rest, Omit<Later, keyof U["adds"]> & Values<U["needs"]>>
  : F extends readonly []
    ? Flat<Later>
    : unknown;

/** The fields that a prediction is made from. The row may have others too. */
export type Features<F extends Flow> = Readonly<Row> &
  (Known<F> extends readonly [...infer Rest extends Flow, infer U extends Use]
    ? Needed<Rest, Values<U["needs"]>>
    : unknown);
