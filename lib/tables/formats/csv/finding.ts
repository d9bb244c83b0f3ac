import { excerpt } from "../textual/bad-rows.js";
import { zoneAdvice } from "../textual/date-spellings.js";
import { consensus, type Notation, type Surroundings } from "./notation.js";
import { crossesThousand, mayBeLists, mergeProfiles, type Profile, Reading, Trait } from "./profile.js";

/** What the user may not expect, as the rest of a sentence that begins with the column's name. */
export interface Doubt {
  readonly code: string;
  readonly text: string;
  /** The file that gave rise to it, if one did. */
  readonly path?: string;
}

/** What files say about a column, each judged by itself: one file's habits tell nothing about the next. */
export interface Finding {
  /** As if every value had a point before its fraction, and no separators. */
  readonly profile: Profile;
  /** Whether some file's values have more than one plausible reading. */
  readonly staysText: boolean;
  readonly doubt?: Doubt;
}

export function mergeFindings(a: Finding, b: Finding): Finding {
  const [first, second] = b.staysText && !a.staysText ? [b, a] : [a, b];
  return {
    profile: mergeProfiles(a.profile, b.profile),
    staysText: first.staysText,
    doubt: first.doubt ?? (first.staysText === second.staysText ? second.doubt : undefined),
  };
}

export function findingOf(profile: Profile, notation: Notation, around: Surroundings): Finding {
  const { readings, traits } = profile;
  const widen = (pair: number): number => (readings & pair ? pair : 0);
  const hasFractions = traits & (notation.mark === "," ? Trait.comma : Trait.point);
  return {
    profile: {
      ...profile,
      readings: widen(Reading.boolean) | widen(Reading.number) | widen(Reading.date),
      traits: (traits & ~(Trait.point | Trait.comma)) | (hasFractions ? Trait.point : 0),
    },
    ...(judgeDates(profile, notation) ?? judgeNumbers(profile, notation, around)),
  };
}

type Judgement = Omit<Finding, "profile">;

const CLEAR: Judgement = { staysText: false };
const SET_SEPARATOR = 'the option "decimalSeparator"';

const asText = (code: string, why: string): Judgement => ({
  staysText: true,
  doubt: { code, text: `was read as text, because ${why}` },
});

function judgeDates({ readings, traits, example, zoned }: Profile, { order }: Notation): Judgement | undefined {
  if (traits & Trait.unclearZone) return asText("AMBIGUOUS_TIME_ZONE", `in ${excerpt(zoned)}, ${zoneAdvice(zoned)}`);
  if (order !== "either" || !(readings & Reading.date) || !(traits & Trait.twoDates)) return undefined;
  const advice = `Set the option "${traits & Trait.time ? "timestampFormat" : "dateFormat"}"`;
  return asText("AMBIGUOUS_DATES", `${excerpt(example)} could have the day or the month first. ${advice}`);
}

/** The doubt that is left when a mark is read as standing between thousands, and only other columns speak for that. */
export function borrowedThousands(profile: Profile, mark: Notation["mark"], around: Surroundings): Doubt | undefined {
  const { readings, traits, example } = profile;
  if (around.decimalSeparator !== undefined || (readings & Reading.number) !== Reading.number) return undefined;
  const hasPoints = mark === "," && traits & Trait.point;
  const hasCommas = mark === "." && traits & Trait.comma && around.delimiter === ";";
  if (!hasPoints && !hasCommas) return undefined;
  const reading = `was read with ${hasPoints ? "points" : "commas"} between thousands, as in ${excerpt(example)}`;
  const advice = `Set ${SET_SEPARATOR} to "${mark}" if that is right, or to "${hasPoints ? "." : ","}" if they begin fractions`;
  return {
    code: "AMBIGUOUS_NUMBERS",
    text: `${reading}, because another column has the decimal mark "${mark}". ${advice}`,
  };
}

function judgeNumbers(profile: Profile, { mark }: Notation, around: Surroundings): Judgement {
  const { readings, traits } = profile;
  const example = excerpt(profile.example);
  if (!(readings & Reading.number) || !(traits & Trait.ordinary)) return CLEAR;
  if (traits & Trait.bareExponent && !(traits & (Trait.point | Trait.comma | Trait.floating))) {
    return asText("AMBIGUOUS_NUMBERS", `${example} could be a code or a power of ten. For numbers, give a schema`);
  }
  if (mayBeLists(profile) && !(traits & Trait.list)) return { staysText: true }; // Network addresses.
  if (around.decimalSeparator !== undefined) return CLEAR;
  if (mayBeLists(profile)) {
    return asText("AMBIGUOUS_NUMBERS", `${example} could be one number or several. For one, set ${SET_SEPARATOR}`);
  }
  const commaSeparated = around.delimiter === ",";
  if ((mark === "either" && traits & (Trait.point | Trait.comma)) || (mark === "," && commaSeparated)) {
    return asText("AMBIGUOUS_NUMBERS", `the mark in ${example} may or may not begin a fraction. Set ${SET_SEPARATOR}`);
  }
  const borrowed = borrowedThousands(profile, mark, around);
  if (borrowed !== undefined) return { staysText: false, doubt: borrowed };
  if (mark !== "." || !(traits & Trait.comma)) return CLEAR;
  const isConfirmed = commaSeparated
    ? consensus(around.columns(), Reading.number) === Reading.point
    : !(readings & Reading.comma) || crossesThousand(profile);
  if (isConfirmed && traits & Trait.quantity) return CLEAR;
  const advice = `If they begin fractions, set ${SET_SEPARATOR}. If they separate items, give a schema`;
  const text = `was read with commas between thousands, as in ${example}. ${advice}`;
  return { staysText: false, doubt: { code: "AMBIGUOUS_NUMBERS", text } };
}
