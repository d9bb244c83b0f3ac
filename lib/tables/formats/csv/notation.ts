import type { DateOrder } from "../textual/date-spellings.js";
import { type Profile, Reading, Trait } from "./profile.js";
import type { DecimalMark } from "./spellings.js";

/** How a column writes its numbers and dates. */
export interface Notation {
  readonly mark: DecimalMark;
  readonly order: DateOrder;
}

/** What can settle a column whose own values leave its notation open. */
export interface Surroundings {
  readonly delimiter: string;
  readonly decimalSeparator: "." | "," | undefined;
  /** The profiles of all the columns. */
  columns(): readonly Profile[];
}

export function notationOf(profile: Profile, around: Surroundings): Notation {
  return { mark: around.decimalSeparator ?? markOf(profile, around), order: orderOf(profile, around) };
}

/** The one reading of a pair that some columns need and none excludes, or 0. */
export function consensus(columns: readonly Profile[], pair: number): number {
  const typed = columns.filter(
    ({ odd, readings, traits }) => odd.length === 0 && readings & pair && !(traits & Trait.code),
  );
  const shared = typed.reduce((left, { readings }) => left & readings, pair);
  return shared === pair ? 0 : shared;
}

function markOf({ readings, traits }: Profile, around: Surroundings): DecimalMark {
  const own = readings & Reading.number;
  if (own === Reading.comma) return ",";
  // Where the comma is the decimal mark, fields are separated by semicolons or tabs.
  if (own === Reading.point || around.delimiter === ",") return ".";
  const others = consensus(around.columns(), Reading.number);
  if (others === Reading.point) return ".";
  if (around.delimiter === ";") return others === Reading.comma ? "," : "either";
  if (others === Reading.comma) return traits & Trait.point ? "either" : ",";
  return traits & Trait.comma ? "either" : ".";
}

function orderOf({ readings }: Profile, around: Surroundings): DateOrder {
  const own = readings & Reading.date;
  const order = own === Reading.date ? consensus(around.columns(), Reading.date) : own;
  return order === Reading.dayFirst ? "dayFirst" : order === Reading.monthFirst ? "monthFirst" : "either";
}
