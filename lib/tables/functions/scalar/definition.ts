import { AnalysisError, DataError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import type { TimeZone } from "../../columns/time-zone.js";
import type { Value } from "../../columns/value.js";
import type { Environment } from "../../expressions/environment.js";
import type { Literal, Typed } from "../../expressions/expression.js";

/** A scalar function: everything that SQL, `lineal/functions`, the executors and the manual know about it. */
export interface FunctionDefinition {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly doc: string;
  /** Overloads. A call takes the first that fits as it is, or else the first that fits after coercion. */
  readonly forms: readonly Form[];
  /** False if the value depends on more than the arguments and the query. */
  readonly deterministic: boolean;
}

export interface Form {
  readonly parameters: readonly Parameter<unknown>[];
  readonly result: Result;
  readonly nullable: (args: readonly Argument[], isAnyStrictArgumentNullable: boolean) => boolean;
  /** Whether the kernel may return null. */
  readonly partial: boolean;
  /** Makes the kernel, once for each call in each task. */
  readonly bind: (site: Site) => Kernel;
  /** Decides the arguments' types where they depend on each other in a way that parameters cannot say. */
  readonly coerce?: (args: readonly Argument[]) => readonly DataType[] | undefined;
  /** Source that does what the kernel does, given the source of the arguments, where an operator beats a call. */
  readonly inline?: (types: readonly DataType[], ...operands: string[]) => string | undefined;
  /** For a kernel on integers of any size: what generated code tries first, given the result's type too. */
  readonly shortcut?:
    ((types: readonly DataType[], type: DataType, ...operands: string[]) => Shortcut | undefined) | undefined;
  /** The control flow that generated code has in place of the kernel. */
  readonly control?: "and" | "or" | "case" | "coalesce" | "isnull" | "isnotnull";
}

/** Source that computes in doubles. It is right if no operand is a bigint and its magnitude is `below` a bound. */
export interface Shortcut {
  readonly source: string;
  readonly below: number;
}

/** Computes one value. Unless a parameter says otherwise, a null argument gives null and the kernel is not called. */
export type Kernel = (...args: unknown[]) => Value;

/** What a function takes in one position. `T` is what its kernel receives. */
export interface Parameter<T> {
  /** Never set: it only carries `T`. */
  readonly receives?: T;
  /** For the manual and for errors. */
  readonly name: string;
  /** The type to which the argument is cast, if it is acceptable. `shared` is the form's type variable. */
  readonly accept: (type: DataType, shared: DataType) => DataType | undefined;
  /** The part of the argument's type that must fit the form's type variable. */
  readonly share?: (type: DataType) => DataType;
  readonly occurs?: "optional" | "rest";
  /** Stands in for an argument that is left out. */
  readonly fallback?: () => Literal;
  readonly seesNull?: boolean;
  /** `lazy` arrives as a function of no arguments; `constant` is evaluated once, and must not depend on the row. */
  readonly passing?: "lazy" | "constant";
  /** For a lambda: the types of its parameters, given those of the call's arguments, and how few it may declare. */
  readonly lambda?: { readonly types: (args: readonly DataType[]) => readonly DataType[]; readonly least: number };
}

/** What a definition may know about an argument. */
export interface Argument extends Typed {
  /** The name that a field made from this argument would have. */
  readonly label: string | undefined;
  readonly isLiteral: boolean;
  /** Its value, if it does not depend on the row. */
  constant(): Value | undefined;
}

/** A call, as its kernel is made. */
export interface Site {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly types: readonly DataType[];
  readonly type: DataType;
  readonly zone: TimeZone;
  readonly environment: Environment;
}

/** A result type, or how it follows from the coerced arguments. `name` is for the manual. */
export type Result = DataType | { readonly name: string; readonly of: Derivation };
export type Derivation = (types: readonly DataType[], args: readonly Argument[]) => DataType;

export interface Maybe {
  readonly maybe: Result;
  readonly when: Form["nullable"];
}

/** Marks the result of a kernel that may return null: for any arguments, or only `when` they are of some kind. */
export const maybe = (result: Result, when: (args: readonly Argument[]) => boolean = () => true): Maybe => ({
  maybe: result,
  when: (args, isAnyNullable) => isAnyNullable || when(args),
});

export const derived = (name: string, of: Derivation): Result => ({ name, of });

type Parameters = readonly Parameter<unknown>[];
type KernelOf<P extends Parameters, R> = (
  ...args: { -readonly [K in keyof P]: P[K] extends Parameter<infer T> ? T : never }
) => R extends Maybe ? Value : NonNullable<Value>;
type Extras = Pick<Form, "coerce" | "inline" | "shortcut" | "control">;

/** A form whose kernel depends on the call: on its types, its constant arguments or the time zone. */
export function staged<const P extends Parameters, R extends Result | Maybe>(
  parameters: P,
  result: R,
  bind: (site: Site) => KernelOf<P, R>,
  extras: Extras = {},
): Form {
  const declared: Result | Maybe = result;
  const outcome =
    "maybe" in declared
      ? { result: declared.maybe, nullable: declared.when, partial: true }
      : { result: declared, nullable: (_: unknown, isAnyNullable: boolean) => isAnyNullable, partial: false };
  // Coercion sees to it that the kernel receives what its parameters promise.
  return { parameters, ...outcome, bind: bind as unknown as Form["bind"], ...extras };
}

export function form<const P extends Parameters, R extends Result | Maybe>(
  parameters: P,
  result: R,
  kernel: KernelOf<P, R>,
  extras?: Extras,
): Form {
  return staged(parameters, result, () => kernel, extras);
}

/** `names` is the function's name and then its aliases, between spaces. */
export function define(names: string, doc: string, ...forms: Form[]): FunctionDefinition {
  const [name, ...aliases] = names.split(" ");
  return { name: name!, aliases, doc, forms, deterministic: true };
}

export const volatile = (definition: FunctionDefinition): FunctionDefinition => ({
  ...definition,
  deterministic: false,
});

/** The `try_` twin of a function: null where the function itself fails. An error in an argument is still an error. */
export function attempting(name: string, original: FunctionDefinition): FunctionDefinition {
  const lenient = (strict: Form): Form => ({
    ...strict,
    inline: undefined,
    partial: true,
    nullable: () => true,
    bind: (site) => {
      const kernel = strict.bind(site);
      return (...args) => orNullOnFailure(kernel, args);
    },
  });
  return define(name, `Like \`${original.name}\`, but null where that fails.`, ...original.forms.map(lenient));
}

function orNullOnFailure(kernel: Kernel, args: unknown[]): Value {
  // Capturing a stack costs far more than any kernel does, and nobody will read this one.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return kernel(...args);
  } catch (error) {
    if (error instanceof DataError) return null;
    throw error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Refuses a call while it is analyzed. */
export function refuse(message: string, code = "DATATYPE_MISMATCH"): never {
  throw new AnalysisError(code, message);
}

/** Fails for one row's values. */
export function fail(code: string, message: string): never {
  throw new DataError(code, message);
}

/** Remembers the last answer. A pattern or a format is nearly always the same for every row, so it compiles once. */
export function remembering<K, V>(compute: (key: K) => V): (key: K) => V {
  let last: { key: K; value: V } | undefined;
  return (key) => (last?.key === key ? last : (last = { key, value: compute(key) })).value;
}
