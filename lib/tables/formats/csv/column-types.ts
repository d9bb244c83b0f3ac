import type { DataType } from "../../columns/data-type.js";
import {
  BOOLEAN,
  DATE,
  decimalType,
  DOUBLE,
  INT,
  LONG,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
} from "../../columns/types.js";
import { excerpt } from "../textual/bad-rows.js";
import { consensus, type Notation, notationOf, type Surroundings } from "./notation.js";
import { PLAINLY_TEXT, type Profile, Reading, Trait } from "./profile.js";

export interface Verdict {
  readonly type: DataType;
  readonly notation: Notation;
  /** What the user may not expect, as the rest of a sentence that begins with the column's name. */
  readonly doubt?: { readonly code: string; readonly text: string };
}

/** The narrowest type that holds every value of a column exactly. In doubt, that is text. */
export function chooseType(profile: Profile, around: Surroundings, preferDate: boolean): Verdict {
  const { readings, traits, readable, odd } = profile;
  const notation = notationOf(profile, around);
  const example = excerpt(profile.example);
  const asText = (code: string, why: string): Verdict => ({
    type: STRING,
    notation,
    doubt: { code, text: `was read as text, because ${why}` },
  });

  if (readable === 0 || traits & Trait.code || odd.length >= PLAINLY_TEXT) return { type: STRING, notation };
  if (odd.length > 0) {
    if (readings === 0 || readable <= odd.length) return { type: STRING, notation };
    const kind = readings & Reading.number ? "numbers" : readings & Reading.date ? "dates" : "truth values";
    const advice = 'If that stands for a missing value, set the option "nullValue"';
    return asText("MIXED_COLUMN", `it has ${odd.map(excerpt).join(", ")} among its ${kind}. ${advice}`);
  }
  if (readings === 0) return asText("MIXED_COLUMN", "its values are not all written in the same way");
  if (readings === Reading.boolean) return { type: BOOLEAN, notation };

  if (readings & Reading.date) {
    if (notation.order !== "either" || !(traits & Trait.twoDates)) {
      return { type: traits & Trait.time || !preferDate ? TIMESTAMP : DATE, notation };
    }
    const option = traits & Trait.time ? "timestampFormat" : "dateFormat";
    return asText("AMBIGUOUS_DATES", `${example} could have the day or the month first. Set the option "${option}"`);
  }

  if (!(traits & Trait.ordinary)) return { type: STRING, notation };
  const { mark } = notation;
  const guessed = around.decimalSeparator === undefined && around.delimiter === ",";
  if ((mark === "either" && traits & (Trait.point | Trait.comma)) || (mark === "," && guessed)) {
    return asText(
      "AMBIGUOUS_NUMBERS",
      `the mark in ${example} may or may not begin a fraction. Set the option "decimalSeparator"`,
    );
  }
  const type = numberType(profile, (traits & (mark === "," ? Trait.comma : Trait.point)) !== 0);
  if (guessed && traits & Trait.comma && consensus(around.columns(), Reading.number) !== Reading.point) {
    const text = `was read with commas between thousands, as in ${example}. If they begin fractions, set the option "decimalSeparator"`;
    return { type, notation, doubt: { code: "AMBIGUOUS_NUMBERS", text } };
  }
  return { type, notation };
}

function numberType({ traits, wholeDigits, fractionDigits }: Profile, hasFractions: boolean): DataType {
  if (traits & Trait.spaces && !hasFractions) return STRING;
  if (traits & Trait.floating) return traits & Trait.beyondDouble ? STRING : DOUBLE;
  if (hasFractions && !(traits & Trait.beyondDouble)) return DOUBLE;
  if (!hasFractions && !(traits & Trait.beyondLong)) return traits & Trait.beyondInt ? LONG : INT;
  const scale = hasFractions ? fractionDigits : 0;
  return wholeDigits + scale <= MAX_PRECISION ? decimalType(wholeDigits + scale, scale) : STRING;
}
