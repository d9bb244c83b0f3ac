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
import { type Doubt, type Finding, findingOf } from "./finding.js";
import { type Notation, notationOf, type Surroundings } from "./notation.js";
import { isPlainlyText, type Profile, Reading, Trait } from "./profile.js";
import { meansMissing } from "./spellings.js";

export interface Verdict {
  readonly type: DataType;
  readonly doubt?: Doubt;
}

/** The type and the notation of a column that one file holds. */
export function chooseType(
  profile: Profile,
  around: Surroundings,
  preferDate: boolean,
): Verdict & { readonly notation: Notation } {
  const notation = notationOf(profile, around);
  return { ...typeFor(findingOf(profile, notation, around), preferDate), notation };
}

/** The narrowest type that holds every value of a column exactly. In doubt, that is text. */
export function typeFor({ profile, staysText, doubt }: Finding, preferDate: boolean): Verdict {
  const { readings, traits, readable, odd, placeholders } = profile;
  const mixed = (why: string): Verdict => ({
    type: STRING,
    doubt: { code: "MIXED_COLUMN", text: `was read as text, because ${why}` },
  });

  if (isPlainlyText(profile)) return { type: STRING };
  if (staysText && (odd.length === 0 || doubt?.code !== "AMBIGUOUS_NUMBERS")) return { type: STRING, doubt };
  if (readable === 0) return { type: STRING };
  if (odd.length > 0 || !placeholders.every(meansMissing) || traits & Trait.unlistedNull) {
    if (readings === 0 || readable <= odd.length) return { type: STRING };
    const kind = readings & Reading.number ? "numbers" : readings & Reading.date ? "dates" : "truth values";
    const others = [...placeholders, ...odd].map(excerpt);
    const advice =
      others.length === 1
        ? 'If that stands for a missing value, set the option "nullValue"'
        : 'If they stand for missing values, give the option "nullValue" a list of them';
    return mixed(`it has ${others.join(", ")} among its ${kind}. ${advice}`);
  }
  if (readings === 0) return mixed("its values are not all written in the same way");
  if (readings === Reading.boolean) return { type: BOOLEAN };
  if (readings & Reading.date) return { type: traits & Trait.time || !preferDate ? TIMESTAMP : DATE };
  return traits & Trait.ordinary ? { type: numberType(profile), doubt } : { type: STRING };
}

function numberType({ traits, wholeDigits, fractionDigits }: Profile): DataType {
  const hasFractions = (traits & Trait.point) !== 0;
  if (traits & Trait.spaces && !hasFractions) return STRING;
  if (traits & (Trait.floating | Trait.bareExponent)) return traits & Trait.beyondDouble ? STRING : DOUBLE;
  if (hasFractions && !(traits & Trait.beyondDouble)) return DOUBLE;
  if (!hasFractions && !(traits & Trait.beyondLong)) return traits & Trait.beyondInt ? LONG : INT;
  const scale = hasFractions ? fractionDigits : 0;
  return wholeDigits + scale <= MAX_PRECISION ? decimalType(wholeDigits + scale, scale) : STRING;
}
