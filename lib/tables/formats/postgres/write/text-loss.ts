/** The types that take text, and then refuse it without naming the column or silently keep less than it says. */
import { quoteLiteral } from "../names.js";
import type { BaseType } from "./target-columns.js";

const SHORTEN = "Shorten it first, or give the table a wider type.";
const ROUND = "Round or shorten the text first, or give the table a finer type.";
const CORRECT = "Correct the value, or leave its row out.";

const COMPOSITE_CATEGORY = "C";
/** PostgreSQL's category of text types, which take one another's values. */
export const TEXT_CATEGORY = "S";

const PLAIN_TIME = quoteLiteral(String.raw`^\s*(t?[0-9:.]+\s*([ap]m)?|allballs)\s*$`);
const DATE = quoteLiteral(String.raw`[0-9]+[-/][0-9]+[-/][0-9]+`);
const BEYOND_MICROS = quoteLiteral(String.raw`\.[0-9]{6}0*[1-9][0-9]*(?![0-9]|\s*[dhmwy])`);
const FRACTION = quoteLiteral(String.raw`(\.[0-9]*[1-9])0*(?![0-9]|[eE][-+0-9]|\s*[dhmwy])`);

/** A condition on `text` that holds when a column of this type would lose some of it, and what to do then. */
export function textLoss(text: string, type: BaseType): { when: string; advice: string } | undefined {
  const stored = `${text}::${type.declared}`;
  const hasLimit = type.declared !== type.bare;
  const isRounded = `${stored} <> ${text}::${type.bare}`;
  // This never holds, but it fails for text that the type refuses.
  const isInvalid = `(${stored}::text IS NULL AND ${text} IS NOT NULL)`;
  const losesFraction = `EXISTS (SELECT FROM regexp_matches(${text}, ${FRACTION}, 'g') AS found (digits)
                                 WHERE strpos(${stored}::text, digits[1]) = 0)`;
  switch (type.name) {
    case "name":
    case "char":
      return { when: `${stored}::text <> ${text}`, advice: SHORTEN };
    case "varchar":
      return hasLimit ? { when: `${stored}::text <> ${text}`, advice: SHORTEN } : undefined;
    case "bpchar":
      return hasLimit ? { when: isRounded, advice: SHORTEN } : undefined;
    case "bit":
    case "varbit":
      return { when: isRounded, advice: CORRECT };
    case "numeric":
      return { when: isRounded, advice: ROUND };
    case "money":
      return { when: `${digitsOf(`${stored}::text`)} <> ${digitsOf(text)}`, advice: ROUND };
    case "time": // It drops a date or a zone.
      return { when: `${isRounded} OR ${text} ~ ${BEYOND_MICROS} OR ${text} !~* ${PLAIN_TIME}`, advice: ROUND };
    case "timetz":
      return { when: `${isRounded} OR ${text} ~ ${BEYOND_MICROS} OR ${text} ~ ${DATE}`, advice: ROUND };
    case "interval":
      return { when: `${isRounded} OR ${text} ~* ${BEYOND_MICROS}`, advice: ROUND };
    case "daterange":
    case "datemultirange":
      return { when: `${isInvalid} OR ${text} ~ '[ T](0*[1-9][0-9]*:|0+:[0:.]*[1-9])'`, advice: ROUND };
    case "tsrange":
    case "tstzrange":
    case "tsmultirange":
    case "tstzmultirange":
      return { when: `${isInvalid} OR ${text} ~ ${BEYOND_MICROS}`, advice: ROUND };
    default:
      if (type.category === COMPOSITE_CATEGORY) return { when: `${isInvalid} OR ${losesFraction}`, advice: ROUND };
      return type.category === TEXT_CATEGORY ? undefined : { when: isInvalid, advice: CORRECT };
  }
}

/** The significant digits, which rounding changes and no locale does. */
const digitsOf = (text: string): string => `btrim(regexp_replace(${text}, '[^0-9]', '', 'g'), '0')`;
