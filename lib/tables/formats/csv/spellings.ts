/** Which mark comes before the fraction. With "either", a number is read only if that makes no difference. */
export type DecimalMark = "." | "," | "either";

export const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** No person writes a longer number, and the patterns below take quadratic time. */
const MAX_SPELLED_LENGTH = 400;

/** Groups of three, or of two before the last three as in India, and the same separator throughout. */
const grouped = (separators: string, mark: string): RegExp =>
  new RegExp(
    String.raw`^([+-]?)(\d*|[1-9]\d{0,2}([${separators} \u00a0\u202f\u2009'’])(?:(?:\d{3}\3)*|(?:\d\d\3)+)\d{3})` +
      String.raw`(?:[${mark}](\d+))?(e[+-]?\d+)?$`,
    "i",
  );
const WITH_MARK = { ".": grouped(",", "."), ",": grouped(".", ",") };

/** `(7.50)` and `7.50-`. Without a mark, they may as well be a footnote or an open range. */
export const LEDGER_NEGATIVE = /^\((\d.*[.,]\d+)\)$|^(\d.*[.,]\d+)-$/;

/** East Asian keyboards type digits and their marks in full width. */
export const westernDigits = (text: string): string => (/[０-９]/.test(text) ? text.normalize("NFKC") : text);

/** A number as people write it, turned into the form that programs read: `1.234,5` becomes `1234.5`. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (mark === "either") {
    const [point, comma] = [plainNumber(text, "."), plainNumber(text, ",")];
    return point !== undefined && comma !== undefined && point !== comma ? undefined : (point ?? comma);
  }
  if (mark === "." && PLAIN.test(text)) return text;
  if (text.length > MAX_SPELLED_LENGTH) return undefined;
  const match = WITH_MARK[mark].exec(
    westernDigits(text)
      .replace(/^\u2212/, "-")
      .replace(LEDGER_NEGATIVE, "-$1$2"),
  );
  if (match === null) return undefined;
  const [, sign, whole, , fraction, exponent = ""] = match;
  if (whole === "" && fraction === undefined) return undefined;
  return sign + whole!.replace(/\D/g, "") + (fraction === undefined ? "" : `.${fraction}`) + exponent;
}

const MISSING = new Set(["NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "\\N"]);

/** The marks that R, pandas, spreadsheets and databases leave for a missing value. In a text column they are text. */
export const meansMissing = (text: string): boolean => MISSING.has(text);

const SPREADSHEET_ERROR = /^#[¡¿]?\p{Lu}[\p{Lu}/_.]*(\/0)?[!?]?$|^#+$|^Err:\d{3}$/u;
const FILLER = /^([-–—?.*]{1,3}|n\.? ?[ad]\.?|k\. ?a\.|none|nil|missing|unknown|tb[ad])$/i;

/** Whether a text is what a spreadsheet or a person puts where there is no value, such as `#DIV/0!` or a dash. */
export const isPlaceholder = (text: string): boolean =>
  text.length <= 20 && (SPREADSHEET_ERROR.test(text) || FILLER.test(text));

interface SpecialNames {
  readonly nanValue?: string;
  readonly positiveInf?: string;
  readonly negativeInf?: string;
}

/** NaN or an infinity, if the text names one. */
export function specialNumber(text: string, names: SpecialNames): number | undefined {
  if (text === names.nanValue || text === "NaN" || text === "nan") return NaN;
  if (text === names.positiveInf || /^\+?[Ii]nf(inity)?$/.test(text)) return Infinity;
  return text === names.negativeInf || /^-[Ii]nf(inity)?$/.test(text) ? -Infinity : undefined;
}
