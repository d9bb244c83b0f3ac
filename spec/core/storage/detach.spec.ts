import { deepStrictEqual } from "node:assert";
import { expect, it } from "vitest";
import { detachStrings } from "#lib/core/storage/detach";
import { times } from "./scratch.js";

const text = "a string long enough to be a view \ud83d\ude00";

it("detaching strings changes no value, and copes with cycles and frozen records", () => {
  const make = () =>
    times(100, (i) => {
      const record = { line: text.slice(i % 9), frozen: Object.freeze([text, Object.freeze({ text })]), self: {} };
      return (record.self = record);
    });
  const records = make();
  detachStrings(records);
  deepStrictEqual(records, make());
});

it("detaching strings runs no setter", () => {
  let sets = 0;
  detachStrings([Object.defineProperty({}, "line", { enumerable: true, get: () => text, set: () => sets++ })]);
  expect(sets).toBe(0);
});
