// `col("x")` is written before anyone knows which DataFrame it is for. Its type therefore holds markers, which say
// what it will be and what it needs, and the DataFrame's method settles them against its own row type. Markers
// combine as flat unions, so a long expression is no deeper for the compiler than a short one.

/** The key under which a column's type holds its markers. No value has it. */
export declare const typing: unique symbol;

/** The type of the column called `K`, without null. */
export interface TypeOf<K extends string> {
  readonly "type of": K;
}

/** The result of an operation on a type that is itself not known yet. */
export interface Derived<Op extends Operation, V> {
  readonly derived: [Op, V];
}

/** A struct of the given columns. */
export interface StructOf<Columns> {
  readonly "struct of": Columns;
}

export type Deferred = TypeOf<string> | Derived<Operation, unknown> | StructOf<unknown> | NullRule;

/**
 * The DataFrame must have a column `K` of this kind, since `User` (a function's name) takes it. Plain `Need<K>` also
 * says that the expression reads `K` outside any aggregate.
 */
export interface Need<K extends string, Wanted extends Kind = "any", User extends string = ""> {
  readonly need: [K, Wanted, User];
}

/** The expression reads a column that needs no check: one from `df.col`, or with `string`, one that is not known. */
export interface Reads<K extends string> {
  readonly reads: K;
}

/** Values of the types `A` and `B` must have a common type, since `User` compares them or chooses between them. */
export interface Alike<A, B, User extends string> {
  readonly alike: [A, B, User];
}

/** The column is a constant of which more is known than its type: a whole number, or text that is only text. */
export interface Constant<What extends "whole" | "words"> {
  readonly constant: What;
}

/** Column `K` must not be nullable, since a user's function that takes no null is given it. */
export interface NeedPresent<K extends string> {
  readonly "need present": K;
}

/** The value may be null if column `K` may be. */
export interface NullIf<K extends string> {
  readonly "null if": K;
}

/** The value is null when there are no rows, which cannot happen inside a group. */
export interface NullIfEmpty {
  readonly "null if empty": true;
}

/** The value may be null if `V`, an element or a field whose type is not known yet, may be. */
export interface NullIfPart<V> {
  readonly "null if part": V;
}

/**
 * The value comes from column `K` of one DataFrame, and is null if a join has made that an outer side. Where both sides
 * have a `K`, the DataFrame's other columns that were never null, `Witnesses`, show whether it has.
 */
export interface NullIfOuter<K extends string, Witnesses> {
  readonly "null if outer": [K, Witnesses];
}

export type NullRule = NullIf<string> | NullIfOuter<string, unknown> | NullIfEmpty | NullIfPart<unknown>;

/** Holds markers where inference finds them and assignment ignores them, so that `let c = a; c = c.and(b)` compiles. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export interface Carried<Rules> {
  readonly carried: true;
}

export type Operation =
  "list" | "element" | "key" | "arithmetic" | "subtracted" | "whole" | "listed" | "sequence" | `.${string}`;

/** What an operation may ask of a column: the families that will do, and how to say so. */
export interface Kinds {
  any: [string, "anything"];
  number: ["numbers" | "decimals", "numbers"];
  text: ["text" | "bytes", "text"];
  boolean: ["booleans", "booleans"];
  time: ["dates" | "text", "dates"];
  additive: ["numbers" | "decimals" | "dates", "numbers or dates"];
  quoted: ["text" | "dates" | "decimals" | "bytes", "text"];
  array: ["arrays", "arrays"];
  map: ["maps", "maps"];
  collection: ["arrays" | "maps", "arrays or maps"];
}

export type Kind = keyof Kinds;
