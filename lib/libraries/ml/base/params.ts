/** The parameters of a stage: their defaults, and the checks on them. */
import { invalid } from "../../arguments.js";

export interface Param<T> {
  /** What the value must be, as in "a number from 0 to 1". */
  readonly needed: string;
  readonly accepts: (value: unknown) => boolean;
  readonly fallback: T | undefined;
  readonly isOptional?: true;
}

/** Parameters with their defaults filled in. Those in `Unset` have no default, and may be left out. */
export type Settled<P, Unset extends keyof P = never> = {
  readonly [K in Exclude<keyof P, Unset>]-?: Exclude<P[K], undefined>;
} & { readonly [K in Unset]?: P[K] };

export type ParamTable<S> = { readonly [K in keyof S]-?: Param<S[K]> };

/** A parameter with no `fallback` must be given, unless it is `optional`. */
export const param = <T>(needed: string, accepts: (value: unknown) => boolean, fallback?: T): Param<T> => ({
  needed,
  accepts,
  fallback,
});

export const optional = <T>(required: Param<T>): Param<T | undefined> => ({ ...required, isOptional: true });

const isName = (value: unknown): boolean => typeof value === "string" && value !== "";

export const column = (fallback?: string): Param<string> => param("the name of a column", isName, fallback);

export const columns = (): Param<readonly string[]> =>
  param(
    "a list of one or more column names",
    (value) => Array.isArray(value) && value.length > 0 && value.every(isName),
  );

export const flag = (fallback: boolean): Param<boolean> =>
  param("true or false", (value) => typeof value === "boolean", fallback);

export const choice = <const T extends string>(fallback: T, ...others: T[]): Param<T> =>
  param(`one of ${[fallback, ...others].join(", ")}`, (value) => [fallback, ...others].includes(value as T), fallback);

const range = (least: number, most: number): string =>
  most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? `, ${least} or more` : "";

export const real = (fallback: number | undefined, least = -Infinity, most = Infinity): Param<number> =>
  param(
    `a number${range(least, most)}`,
    (value) => Number.isFinite(value) && (value as number) >= least && (value as number) <= most,
    fallback,
  );

export const whole = (fallback: number | undefined, least = -Infinity, most = Infinity): Param<number> =>
  param(
    `a whole number${range(least, most)}`,
    (value) => Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most,
    fallback,
  );

/** Checks what was given, and fills in the defaults. A misspelt name is refused: it would quietly give the default. */
export function settle<S>(stage: string, table: ParamTable<S>, given: unknown = {}): S {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw invalid(stage, "an object of parameters", given);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(table, name));
  if (unknown !== undefined) throw invalid(stage, `parameters among ${Object.keys(table).join(", ")}`, unknown);
  const entries = Object.entries<Param<unknown>>(table).flatMap(([name, { needed, accepts, fallback, isOptional }]) => {
    const { [name]: value = fallback } = given as Record<string, unknown>;
    if (value === undefined && isOptional) return [];
    if (!accepts(value)) throw invalid(stage, `${name} as ${needed}`, value);
    return [[name, Array.isArray(value) ? Object.freeze([...(value as unknown[])]) : value]];
  });
  return Object.freeze(Object.fromEntries(entries)) as S; // The table has a check for each of its parameters.
}
