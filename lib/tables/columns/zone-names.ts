import { MICROS_PER_DAY, MICROS_PER_SECOND } from "./calendar.js";
import { add, subtract } from "./integer.js";
import { findTimeZone, type TimeZone } from "./time-zone.js";
import type { Integer } from "./value.js";
import { ZONE_NAME_TABLE } from "./zone-name-table.js";

const ROWS = ZONE_NAME_TABLE.trim()
  .split(/;\n?/)
  .filter((row) => row !== "")
  .map((row) => {
    const [names, ids] = row.split(/:\s+/);
    return { names: names!.split("|"), ids: ids!.split(/\s+/) };
  });

const NAMES_BY_ID = new Map(ROWS.flatMap(({ names, ids }) => ids.map((id) => [id.toLowerCase(), names])));

/** Names that the table lacks or would misread. Null is for one whose meanings are hours apart and all in use. */
const MEANINGS = {
  ...{ BST: null, GST: null, IDT: "Asia/Jerusalem", HAST: "Pacific/Honolulu" },
  ...{ "Hawaii-Aleutian Daylight Time": "America/Adak", "Western European Time": "Atlantic/Canary" },
  ...{ ET: "America/New_York", CT: "America/Chicago", PT: "America/Los_Angeles", AET: "Australia/Sydney" },
  ...{ "Eastern Time": "America/New_York", "Central Time": "America/Chicago" },
  ...{ "Mountain Time": "America/Denver", "Pacific Time": "America/Los_Angeles" },
};

const IDS_BY_NAME = new Map(
  [
    ...ROWS.toReversed().flatMap(({ names, ids }) => names.map((name) => [name, ids[0]!] as const)),
    ...Object.entries(MEANINGS),
  ].map(([name, id]) => [name.toLowerCase(), id]),
);

const WINTER_NAMES = new Set(ROWS.flatMap(({ names }) => [names[0]!.toLowerCase(), names[2]!.toLowerCase()]));

/** Every long name, the longest first. */
export const LONG_NAMES = [...IDS_BY_NAME.keys()]
  .filter((name) => name.includes(" "))
  .sort((a, b) => b.length - a.length);

/** Intl does not say which offset is the standard one. Summer time is ahead of the clocks both before it and after. */
function isSummerTime(zone: TimeZone, instant: Integer): boolean {
  const offset = zone.offsetAt(instant);
  const isAheadOf = (direction: number): boolean =>
    Array.from({ length: 12 }, (_, i) => add(instant, direction * (i + 1) * 28 * MICROS_PER_DAY)).some(
      (other) => zone.offsetAt(other) < offset,
    );
  return isAheadOf(-1) && isAheadOf(1);
}

/** The name of a region's time at an instant, as Java prints it: "Central European Summer Time", or "CEST". */
export function zoneName(zone: TimeZone, instant: Integer, style: "long" | "short"): string | undefined {
  const names =
    NAMES_BY_ID.get(zone.id.toLowerCase()) ??
    NAMES_BY_ID.get(new Intl.DateTimeFormat("en-US", { timeZone: zone.id }).resolvedOptions().timeZone.toLowerCase());
  return names?.[(style === "long" ? 2 : 0) + Number(isSummerTime(zone, instant))];
}

/** The zone that a name, a region or an offset stands for. As in Java, "EST" in July means the clocks of New York. */
export function readZone(text: string): TimeZone | undefined {
  const id = IDS_BY_NAME.get(text.toLowerCase());
  if (id === null) return undefined;
  if (id === undefined || /^(GMT|UTC)/i.test(text))
    return findTimeZone(text.replace(/^(gmt|utc?)/, (name) => name.toUpperCase()));
  const zone = findTimeZone(id);
  return zone && WINTER_NAMES.has(text.toLowerCase()) ? preferringWinter(zone) : zone;
}

/** A time that occurs twice means the later one. */
const preferringWinter = (zone: TimeZone): TimeZone => ({
  ...zone,
  toInstant(local) {
    const earlier = zone.toInstant(local);
    const later = subtract(local, zone.offsetAt(add(earlier, MICROS_PER_DAY)) * MICROS_PER_SECOND);
    return zone.toLocal(later) === local ? later : earlier;
  },
});
