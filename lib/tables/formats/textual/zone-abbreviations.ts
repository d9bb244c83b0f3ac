import { microsOf } from "../../columns/calendar.js";
import { compileParser, type DateTimeParser } from "../../columns/datetime-parser.js";
import type { ParsedDateTime } from "../../columns/datetime-text.js";
import { findTimeZone } from "../../columns/time-zone.js";

/** Hours east of UTC, for the abbreviations that Java reads as people mean them. It takes BST for Bangladesh. */
const OFFSETS = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, CET: 1, MET: 1, EET: 2, CAT: 2, EAT: 3, JST: 9 },
    ...{ EST: -5, MST: -7, PST: -8, HST: -10 },
  }),
);

/**
 * Whether a zone, as it is written after a time, has a single meaning. Regions and offsets do. An abbreviation for
 * winter time does not in summer, when some mean its offset and others the clocks of the day.
 */
export function isClearZone(written: string, { days, microOfDay, zone }: ParsedDateTime): boolean {
  if (zone === undefined || !/^[a-z]{1,3}$/i.test(written)) return true;
  const hours = OFFSETS.get(written.toUpperCase());
  return hours !== undefined && zone.offsetAt(zone.toInstant(microsOf(days, microOfDay))) === hours * 3600;
}

const SUMMER_OFFSETS = new Map(
  Object.entries({ EDT: "-04", CDT: "-05", MDT: "-06", PDT: "-07", CEST: "+02", EEST: "+03", WEST: "+01" }),
);

/**
 * Reads a file's dates by a user's pattern. A logger that writes EST or EDT all year means that offset, where Java and
 * the SQL functions would take the clocks of New York on the day.
 */
export const filePatternParser = (pattern: string): DateTimeParser =>
  compileParser(pattern, (name) => findTimeZone(SUMMER_OFFSETS.get(name) ?? name));

/** Java takes these for Dhaka, Alaska, Cairo, Auckland, the Solomons, Paris and Darwin, which few writers mean. */
const MISLEADING = /(?<![a-z])(?:BST|AST|ART|NST|SST|ECT|ACT)(?![a-z])/i;

/** Reads instants by a user's pattern. That says where the zone stands, but not what its abbreviation means. */
export function instantParser(pattern: string): DateTimeParser {
  const parse = filePatternParser(pattern);
  return (text) => {
    const parsed = parse(text);
    return parsed?.zone !== undefined && MISLEADING.test(text) && namesZone(parse, text) ? undefined : parsed;
  };
}

/** The abbreviation may also be fixed text of the pattern, beside an offset. Then no other can take its place. */
const namesZone = (parse: DateTimeParser, text: string): boolean =>
  parse(text.replace(MISLEADING, "UTC")) !== undefined;
