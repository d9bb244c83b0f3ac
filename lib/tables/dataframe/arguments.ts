// Programs in plain JavaScript get no help from the compiler, so the API checks what it is given.
import { inspect } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import type { SortSyntax, Syntax } from "../planner/syntax/tree.js";
import { Column, SortOrder, valueSyntax } from "./column.js";
import { invalidArgument } from "./invalid-argument.js";
import { named } from "./syntax.js";

/** A function's argument, where a string is a column's name and any other plain value is itself. */
export const operandSyntax = (operand: unknown): Syntax =>
  typeof operand === "string" ? named(operand) : valueSyntax(operand);

export function columnSyntax(given: unknown, user: string): Syntax {
  if (typeof given === "string" || given instanceof Column) return operandSyntax(given);
  const advice =
    typeof given === "function" ? " To run a function on rows, use udf or df.rdd." : " A constant goes in lit().";
  throw invalidArgument(user, "a column or its name", given, given instanceof SortOrder ? "" : advice);
}

/** Columns given one by one or in arrays. */
export const columnList = (given: readonly unknown[], user: string): Syntax[] =>
  given.flat().map((one) => columnSyntax(one, user));

export const sortList = (given: readonly unknown[], user: string): SortSyntax[] =>
  given
    .flat()
    .map((key) => (key instanceof SortOrder ? key.syntax : { value: columnSyntax(key, user), descending: false }));

export function text(given: unknown, user: string, expected = "a name"): string {
  if (typeof given === "string") return given;
  throw invalidArgument(user, expected, given);
}

export const nameList = (given: readonly unknown[], user: string): string[] =>
  given.flat().map((name) => text(name, user, "names of columns"));

export function wholeNumber(given: unknown, user: string, least = 0): number {
  if (typeof given === "number" && Number.isSafeInteger(given) && given >= least) return given;
  throw invalidArgument(user, `a whole number, ${least} or more`, given);
}

export function fraction(given: unknown, user: string, what: string, least = 0): number {
  if (typeof given === "number" && given >= least && given <= 1) return given;
  throw invalidArgument(user, `${what} from ${least} to 1`, given);
}

/** The meaning of one of a fixed set of words, in any case and with or without underscores. */
export function choice<A>(given: unknown, meanings: Readonly<Record<string, A>>, what: string): A {
  const plain = (word: string): string => word.toLowerCase().replaceAll("_", "");
  const words = Object.keys(meanings);
  const word = words.find((candidate) => plain(candidate) === plain(String(given)));
  if (word !== undefined) return meanings[word]!;
  throw new UsageError(
    "INVALID_ARGUMENT",
    `${inspect(given)} is not ${what}.${didYouMean(String(given), words)} The choices are ${words.join(", ")}.`,
  );
}
