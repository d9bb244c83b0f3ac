import { type Decoded, flag, text } from "../../../formats/options.js";
import { PATTERN_OPTIONS, RECORD_READ_OPTIONS } from "../../../formats/textual/textual-options.js";
import type { Argument } from "../definition.js";
import { optionsOf } from "../documents/settings.js";

const OPTIONS = {
  ...PATTERN_OPTIONS,
  rowTag: text,
  attributePrefix: text,
  valueTag: text,
  arrayElementName: text,
  nullValue: text,
  excludeAttribute: flag,
  ignoreSurroundingSpaces: flag,
  mode: RECORD_READ_OPTIONS.mode,
  columnNameOfCorruptRecord: text,
};

const DEFAULTS = {
  rowTag: "ROW",
  attributePrefix: "_",
  valueTag: "_VALUE",
  arrayElementName: "item",
  ignoreSurroundingSpaces: true,
};

export type XmlOptions = Decoded<typeof OPTIONS> & typeof DEFAULTS;

export const xmlOptions = (user: string, argument: Argument | undefined): XmlOptions => ({
  ...DEFAULTS,
  ...optionsOf(user, argument).decode(OPTIONS),
});
