/** Joined strings, against the same strings in a list. */
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  concatDictionaries,
  gatherEntries,
  isJoined,
  joined,
  listed,
  sliceEntries,
} from "#lib/tables/columns/dictionary";
import { runs } from "./support/pipelines";

const textsOf = (highest: number) =>
  fc.array(fc.string({ unit: fc.nat(highest).map((unit) => String.fromCharCode(unit)), maxLength: 20 }), {
    minLength: 1,
    maxLength: 30,
  });
const texts = fc.oneof(textsOf(0xff), textsOf(0xffff));

it("joining loses nothing, lone surrogates included", () => {
  fc.assert(
    fc.property(texts, (entries) => {
      expect([isJoined(joined(entries)), listed(joined(entries))]).toEqual([true, entries]);
    }),
    runs(200),
  );
});

it("slices and concatenates as a list does", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(texts, fc.boolean())), texts, fc.nat(), fc.nat(), (parts, entries, a, b) => {
      const mixed = parts.map(([part, joins]) => (joins ? joined(part) : part));
      expect(listed(concatDictionaries(mixed))).toEqual(parts.flatMap(([part]) => part));
      const [start, end] = [a, b].map((at) => at % (entries.length + 1)).sort((x, y) => x - y);
      expect(sliceEntries(joined(entries), start!, end!)).toEqual(joined(entries.slice(start, end)));
    }),
    runs(200),
  );
});

it("gathers the same entries from either form, whatever codes the nulls hold", () => {
  fc.assert(
    fc.property(texts, fc.array(fc.option(fc.nat()), { maxLength: 60, size: "max" }), (entries, picks) => {
      const codes = Int32Array.from(picks, (pick) => (pick === null ? 1e6 : pick % entries.length));
      const valid = picks.includes(null) ? Uint8Array.from(picks, (pick) => Number(pick !== null)) : null;
      const expected = joined(Array.from(codes, (code) => entries[code] ?? ""));
      expect(gatherEntries(joined(entries), codes, valid)).toEqual(expected);
      expect(gatherEntries(entries, codes, valid)).toEqual(expected);
    }),
    runs(300),
  );
});

it("leaves strings in a list when they are too long for one", () => {
  const entries = Array<string>(65).fill("x".repeat(2 ** 20));
  const halves = [joined(entries.slice(0, 33)), joined(entries.slice(33))];
  expect(joined(entries)).toBe(entries);
  expect(halves.map(isJoined)).toEqual([true, true]);
  expect((concatDictionaries(halves) as string[]).map(({ length }) => length)).toEqual(Array(65).fill(2 ** 20));
});
