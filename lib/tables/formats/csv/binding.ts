import { DataError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { isIntegral } from "../../columns/types.js";
import { excerpt } from "../textual/bad-rows.js";
import { note, type Note } from "../textual/notes.js";
import type { CsvReadOptions } from "./csv-options.js";
import { borrowedThousands } from "./finding.js";
import { nameKey } from "./header.js";
import type { CsvLayout } from "./layout.js";
import { type Notation, notationOf } from "./notation.js";
import { emptyProfile, observer, type Profile, Trait } from "./profile.js";

/** A column that a file does not have. */
export const ABSENT = -1;

/** Where the columns of an inferred schema are in one file. */
export function locateInferred(schema: Schema, { names }: CsvLayout): number[] {
  const positions = new Map(names.map((name, field) => [nameKey(name), field]));
  return schema.map(({ name }) => positions.get(nameKey(name)) ?? ABSENT);
}

/** Where the columns of the user's schema are in one file: by name if it has a header, and otherwise by position. */
export function locateGiven(
  schema: Schema,
  layout: CsvLayout,
  options: CsvReadOptions,
): [fields: number[], notes: Note[]] {
  const { header, names } = layout;
  const { path } = layout.source.file;
  if (header === undefined) return [[...schema.keys()], []];
  if (options.enforceSchema) {
    if (schema.length >= layout.width.least && schema.length <= header.length) return [[...schema.keys()], []];
    const counts = `The schema has ${schema.length} columns, but the header of ${path} has ${layout.width.least}.`;
    throw new DataError("HEADER_MISMATCH", `${counts} Without the option "enforceSchema" they are matched by name.`);
  }

  const notes: Note[] = [];
  const fieldsByKey = new Map<string, number[]>();
  header.forEach((cell, field) => {
    for (const key of new Set([nameKey(cell), nameKey(names[field]!)])) {
      fieldsByKey.set(key, [...(fieldsByKey.get(key) ?? []), field]);
    }
  });
  const fields = schema.map(({ name }) => {
    const alike = fieldsByKey.get(nameKey(name)) ?? [];
    const exact = alike.filter((field) => header[field]!.trim() === name);
    const [field, other] = exact.length > 0 ? exact : alike;
    if (field === undefined) {
      throw new DataError(
        "HEADER_MISMATCH",
        `The header of ${path} (${excerpt(names.join(", "))}) has no column "${name}".${didYouMean(name, names)} To ` +
          `match columns by position, set the option "enforceSchema" to true, or "header" to false if there is none.`,
      );
    }
    if (other !== undefined) {
      const advice = `The first was read; name "${names[field]}" or "${names[other]}" in the schema to choose.`;
      notes.push(note("DUPLICATE_HEADER", `${path} has more than one column "${name}". ${advice}`));
    }
    return field;
  });
  return [fields, notes];
}

/** With no inference job to go by, the first rows of each file tell how it writes numbers and dates. Doubts go to `notes`. */
export function sampledNotations(
  layout: CsvLayout,
  options: CsvReadOptions,
  notes: Note[],
): (field: number, type: DataType) => Notation {
  const observe = observer(options);
  const profiles: Profile[] = [];
  const profileOf = (field: number): Profile => {
    if (profiles[field] === undefined) {
      const profile = (profiles[field] = emptyProfile());
      for (const text of new Set(layout.sample.map((cells) => cells[field] ?? ""))) observe(profile, text);
    }
    return profiles[field];
  };
  let all: Profile[] | undefined;
  const around = {
    delimiter: notationDelimiter(layout),
    decimalSeparator: options.decimalSeparator,
    columns: () => (all ??= layout.names.map((_, other) => profileOf(other))),
  };
  return (field, type) => {
    const profile = profileOf(field);
    // The user says that the numbers are whole, which is as good as seeing some that are.
    const asWhole = { ...profile, traits: profile.traits | Trait.hundreds | Trait.fewThousands };
    if (isIntegral(type)) return notationOf(asWhole, around);
    const notation = notationOf(profile, around);
    const doubt = borrowedThousands(profile, notation.mark, around);
    if (doubt)
      notes.push(note(doubt.code, `Column "${layout.names[field]}" of ${layout.source.file.path} ${doubt.text}.`));
    return notation;
  };
}

/** The delimiter, as far as it tells of the decimal mark. Lineal and Spark write a point whatever it is. */
export const notationDelimiter = ({ dialect, writtenByHand }: CsvLayout): string =>
  writtenByHand ? String.fromCharCode(...dialect.delimiter) : ",";
