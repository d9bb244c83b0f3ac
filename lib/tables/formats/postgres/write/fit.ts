import * as E from "fp-ts/lib/Either.js";
import { didYouMean } from "../../../../base/errors/suggestion.js";
import type { Field, Schema } from "../../../columns/data-type.js";
import { typeName } from "../../../columns/type-names.js";
import { quoteIdentifier } from "../names.js";
import { type Conversion, convert } from "./conversion.js";
import type { TargetColumn } from "./target-columns.js";

/** How one staged column goes into the table. */
export interface Assignment extends Conversion {
  readonly field: Field;
  readonly target: TargetColumn;
}

/** Prefers the exact name to one in another case. */
const named = <C extends { readonly name: string }>(columns: readonly C[], wanted: string): C | undefined =>
  columns.find(({ name }) => name === wanted) ??
  columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());

/**
 * Matches columns by name, or says why they do not fit. With `whole`, any other column must have a default. A generated
 * column gets no assignment, since the server computes it.
 */
export function fit(schema: Schema, targets: readonly TargetColumn[], whole: boolean): E.Either<string, Assignment[]> {
  const assignments: Assignment[] = [];
  const isTaken = (target: TargetColumn): boolean => assignments.some((taken) => taken.target === target);
  for (const field of schema) {
    const target = named(targets, field.name);
    if (target === undefined || isTaken(target)) {
      const names = targets.map(({ name }) => name);
      return E.left(`it has no column "${field.name}".${didYouMean(field.name, names)}`);
    }
    if (target.isGenerated) continue;
    const conversion = convert(quoteIdentifier(field.name), field.type, target);
    if (conversion === undefined) {
      return E.left(`its column "${target.name}" is ${target.declared}, not ${typeName(field.type)}.`);
    }
    assignments.push({ field, target, ...conversion });
  }
  const extra = targets.find((target) => !target.hasDefault && !isTaken(target));
  return whole && extra ? E.left(`it has a further column, "${extra.name}".`) : E.right(assignments);
}
