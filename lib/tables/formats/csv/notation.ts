import type { DateOrder } from "../textual/date-spellings.js";
import { crossesThousand, mayBeLists, type Profile, Reading, Trait } from "./profile.js";
import type { DecimalMark } from "./spellings.js";

/** How a column writes its numbers and dates. */
export interface Notation {
  readonly mark: DecimalMark;
  readonly order: DateOrder;
}

/** What can settle a column whose own values leave its notation open. */
export interface Surroundings {
  /** A comma also stands for any delimiter of a program that is known to write a decimal point. */
  readonly delimiter: string;
  readonly decimalSeparator: "." | "," | undefined;
  /** The finished profiles of all the columns, in the same array each time. */
  columns(): readonly Profile[];
}

export function notationOf(profile: Profile, around: Surroundings): Notation {
  return { mark: around.decimalSeparator ?? markOf(profile, around), order: orderOf(profile, around) };
}

/** Every column asks about all the others, which would be quadratic in a wide file. */
const agreed = new WeakMap<readonly Profile[], Map<number, number>>();

/** The one reading of a pair that some columns need and none excludes, or 0. */
export function consensus(columns: readonly Profile[], pair: number): number {
  if (!agreed.has(columns)) agreed.set(columns, new Map());
  const known = agreed.get(columns)!;
  if (!known.has(pair)) known.set(pair, sharedReading(columns, pair));
  return known.get(pair)!;
}

function sharedReading(columns: readonly Profile[], pair: number): number {
  const typed = columns.filter(
    (column) =>
      column.odd.length === 0 && column.readings & pair && !(column.traits & Trait.code) && !mayBeLists(column),
  );
  const shared = typed.reduce((left, { readings }) => left & readings, pair);
  return shared === pair ? 0 : shared;
}

function markOf(profile: Profile, around: Surroundings): DecimalMark {
  const { readings, traits } = profile;
  const own = readings & Reading.number;
  if (own === Reading.comma) return ",";
  // Where the comma is the decimal mark, fields are separated by semicolons or tabs.
  if (own === Reading.point || around.delimiter === ",") return ".";
  const others = consensus(around.columns(), Reading.number);
  const semicolons = around.delimiter === ";";
  if (others === 0) return semicolons || traits & Trait.comma ? "either" : ".";
  if (others === Reading.point && !semicolons) return ".";
  // Other columns can confirm that a mark begins a fraction. They cannot show that it stands between thousands, since
  // a file with prices such as 3,50 may well have coordinates such as 48.137.
  const mark = others === Reading.comma ? "," : ".";
  const onlyThatMark = (traits & (Trait.point | Trait.comma)) === (mark === "," ? Trait.comma : Trait.point);
  return onlyThatMark || crossesThousand(profile) ? mark : "either";
}

function orderOf({ readings }: Profile, around: Surroundings): DateOrder {
  const own = readings & Reading.date;
  const order = own === Reading.date ? consensus(around.columns(), Reading.date) : own;
  return order === Reading.dayFirst ? "dayFirst" : order === Reading.monthFirst ? "monthFirst" : "either";
}
