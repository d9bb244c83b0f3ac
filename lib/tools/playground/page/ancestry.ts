import type { RecordId, ShownRecord } from "../protocol.js";
import { plural } from "./dom.js";

/** All that went into one record. */
export interface Ancestry {
  readonly chosen: RecordId;
  readonly records: ReadonlySet<RecordId>;
  readonly story: string;
}

const MAX_NAMED = 8;

export function ancestryOf(chosen: RecordId, known: ReadonlyMap<RecordId, ShownRecord>): Ancestry {
  const records = new Set([chosen]);
  for (const id of records) for (const parent of known.get(id)?.from ?? []) records.add(parent);
  const all = [...records].flatMap((id) => known.get(id) ?? []);
  const inputs = all.filter(({ isInput }) => isInput);
  const isPartial = all.length < records.size || all.some(({ doubt }) => doubt === "partial");
  const isOpaque = all.some(({ doubt }) => doubt === "opaque");

  const { text, isInput } = known.get(chosen)!;
  if (isInput) return { chosen, records, story: `${text} is an input record.` };
  const names =
    inputs
      .slice(0, MAX_NAMED)
      .map((input) => input.text)
      .join(", ") + (inputs.length > MAX_NAMED ? ", …" : "");
  const count = `${isOpaque ? "some of " : isPartial ? "at least " : ""}${plural(inputs.length, "input record")}`;
  const story = [
    `${text} was made from ${count}${names && `: ${names}`}.`,
    isOpaque && "An operator on the way takes many records at once, and does not say which it used.",
    isPartial && "Only the first records of each partition are followed.",
  ];
  return { chosen, records, story: story.filter(Boolean).join(" ") };
}
