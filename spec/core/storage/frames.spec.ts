import { deepStrictEqual } from "node:assert";
import { randomBytes } from "node:crypto";
import { runInNewContext } from "node:vm";
import { crc32 } from "node:zlib";
import { describe, expect, it } from "vitest";
import { decodeFrame, encodeFrames } from "#lib/core/storage/frames";
import { thrownBy, times } from "./scratch.js";

const roundTrip = <T>(records: T[]) => encodeFrames(records).flatMap(decodeFrame) as T[];
const storedBytes = (records: unknown[]) => encodeFrames(records).reduce((sum, frame) => sum + frame.length, 0);

class Point {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
  norm() {
    return Math.hypot(this.x, this.y);
  }
}
class Tally extends Map<string, number> {}
class Refusal extends Error {
  code = "NO";
}

describe("records arrive as they left", () => {
  const samples: Record<string, unknown> = {
    numbers: [0, -0, NaN, -Infinity, 255, 256, -32769, 2 ** 31, 5e-324],
    "negative zero among integers": [1, -0, 2],
    bigints: [0n, -(2n ** 63n), 2n ** 63n, 10n ** 40n],
    strings: ["", "é", "\ud800", "\udc00", "😀", "\0"],
    "a null-prototype object": Object.assign(Object.create(null), { a: 1 }),
    "awkward field names": JSON.parse('{"__proto__": {"a": 1}, "constructor": 2, "": 3, "7": 4, "\\"]": 5}'),
    "a sparse array": Object.assign(new Array(1000), { 0: 1, 500: undefined }),
    "a match result": /(?<digit>\d)/.exec("a1"),
    "an array with a named field": Object.assign([1], { unit: "m" }),
    "typed arrays": [Float32Array.of(1.5), new Uint8Array(9).subarray(3), BigInt64Array.of(-1n), new Int16Array(0)],
    buffers: [Buffer.from("abc"), Uint8Array.of(1).buffer, new DataView(Uint8Array.of(1, 2).buffer, 1)],
    collections: [new Map([[{ a: 1 }, new Set([1, "1"])]]), new Map(), new Set()],
    "a Date, a RegExp and boxes": [new Date(-1), /a\/b/giu, Object(1), Object("ab")],
    errors: [new TypeError("no", { cause: new Error("why") }), new Refusal("never"), new AggregateError([1], "all")],
    instances: [new Point(3, 4), new Tally([["a", 1]])],
    "a field called dictionary": [{ dictionary: ["a"] }, { dictionary: [1] }, { dictionary: 2 }],
  };

  it.each(Object.entries(samples))("%s", (_, value) => {
    for (const records of [[value], times(300, () => value), [/general path/, value]]) {
      deepStrictEqual(roundTrip(records), records);
    }
  });

  it("keeps methods, stacks and invalid dates", () => {
    const error = new Error("here");
    const [point, copy, date] = roundTrip([new Point(3, 4), error, new Date(NaN)]) as [Point, Error, Date];
    expect([point.norm(), copy.stack, date.getTime()]).toEqual([5, error.stack, NaN]);
  });

  it("keeps cycles, however they branch", () => {
    const root = { children: [] as unknown[], index: new Map<unknown, unknown>() };
    root.children = times(50, () => ({ parent: root }));
    root.index.set(root, root.children);
    const [copy] = roundTrip([root, root]);
    expect(copy!.children[49]).toHaveProperty("parent", copy);
    expect(copy!.index.get(copy)).toBe(copy!.children);
  });

  it("keeps a batch of trees with parent pointers in one frame", () => {
    const tree = (id: number) => {
      const root = { id, parent: null as unknown, children: [] as unknown[] };
      root.children = times(20, (id) => ({ id, parent: root, children: [] }));
      return root;
    };
    const frames = encodeFrames(times(500, tree));
    expect(frames).toHaveLength(1);
    deepStrictEqual(decodeFrame(frames[0]!)[499], tree(499));
  });

  it("keeps a list nested 50,000 deep", () => {
    type Link = { next: Link | null };
    let list: Link | null = null;
    for (let i = 0; i < 50_000; i++) list = { next: list };
    let depth = 0;
    for (let at = roundTrip([list])[0]; at; at = at.next) depth++;
    expect(depth).toBe(50_000);
  });

  it("keeps objects of hundreds of shapes", () => {
    const records = times(500, (i) => ({ [`field${i}`]: i }));
    deepStrictEqual(roundTrip(records), records);
  });

  it("takes values from another realm as the built-ins they are", () => {
    const foreign = runInNewContext("[{ a: [1] }, new Map([[1, 2]]), new Date(5), Int32Array.of(1)]");
    deepStrictEqual(roundTrip([...foreign]), [{ a: [1] }, new Map([[1, 2]]), new Date(5), Int32Array.of(1)]);
  });

  it("gives each record its own copy of what they shared", () => {
    const shared = times(100, String);
    const [a, b] = roundTrip([{ shared }, { shared }]);
    expect(a!.shared).not.toBe(b!.shared);
  });
});

describe("what cannot be stored is named", () => {
  it.each([
    [{ a: [1, { run() {} }] }, "record.a[1].run is a function"],
    [["k", Symbol("s")], "record[1] is a symbol"],
    [{ "my key": Promise.resolve() }, 'record["my key"] is an instance of Promise'],
    [new WeakMap(), "record is an instance of WeakMap"],
    [{ home: new URL("file:///") }, "record.home is an instance of URL"],
    [{ [Symbol("tag")]: 1 }, "a field named by a symbol"],
    [{ items: [1].values() }, "record.items is an instance of"],
  ])("%o: %s", (record, text) => {
    const error = thrownBy(() => encodeFrames([1, record]));
    expect(error).toMatchObject({ code: "UNSUPPORTED_RECORD", message: expect.stringContaining(text) });
  });
});

describe("frames", () => {
  it("notice any changed byte and any cut", () => {
    const frame = encodeFrames(times(200, (i) => ["key", i % 7]))[0]!;
    for (let at = 0; at < frame.length; at++) {
      const changed = Uint8Array.from(frame, (byte, i) => (i === at ? byte ^ 1 : byte));
      expect(thrownBy(() => decodeFrame(changed))).toMatchObject({ code: "CORRUPT_BLOCK" });
      expect(thrownBy(() => decodeFrame(frame.subarray(0, at)))).toMatchObject({ code: "CORRUPT_BLOCK" });
    }
  });

  it("of a later format are refused, and not taken for damage", () => {
    const frame = Buffer.from(encodeFrames([1])[0]!);
    frame[4] = 2;
    frame.writeUInt32LE(crc32(frame.subarray(4, 24), crc32(frame.subarray(24))));
    expect(thrownBy(() => decodeFrame(frame))).toMatchObject({ code: "UNSUPPORTED_FORMAT" });
  });

  it("shrink what compresses, and store the rest raw", () => {
    expect(storedBytes(times(10_000, () => "the same text"))).toBeLessThan(2000);
    expect(storedBytes([randomBytes(10_000)])).toBeLessThan(10_040);
  });

  it("are bounded, and own their buffers", () => {
    const frames = encodeFrames(
      times(40, () => "x".repeat(500_000)),
      { compress: false },
    );
    expect(frames.flatMap(decodeFrame)).toHaveLength(40);
    for (const frame of frames) {
      expect(frame.length).toBeLessThan(5 << 20);
      expect(frame.buffer.byteLength).toBe(frame.length);
    }
  });

  it("store a dictionary once, whether batches share it or have equal copies", () => {
    const dictionary = times(1000, () => randomBytes(16).toString("hex"));
    const batch = (dictionary: string[]) => ({
      length: 1,
      columns: [{ values: Int32Array.of(7), valid: null, dictionary }],
    });
    const shared = times(10, () => batch(dictionary));
    deepStrictEqual(roundTrip(shared), shared);
    expect(encodeFrames(shared, { compress: false })[0]!.length).toBeLessThan(34_000);
    deepStrictEqual(encodeFrames(times(10, () => batch([...dictionary]))), encodeFrames(shared));
  });
});

it("frames of format 1, as checkpoints hold them, can still be read", () => {
  const byColumn = [
    ["a", { n: 1.5, at: new Date(7), tags: [true, null] }],
    ["é😀", { n: 2n, at: new Map([[1, new Set([300])]]), tags: Int32Array.of(-1) }],
  ];
  const general = [Object.assign(new Array(2), { 1: /x/g }), "z".repeat(300)];
  deepStrictEqual(
    decodeFrame(
      Buffer.from(
        "6Ya8mgEAAACCAAAAagAAAAIAAADDQLG1DQIEAAEDAglhAOkAPdgA3gkCAwABAgQDDm5hdHRhZ3MMAwUDAwAAAAAAAAAAAPg/BQEAAAAAAAACAAAAAAAAAAwGCgYABwoAAQ0CAwABCwABAwEALAEMCAcHAQABAAAA/////w0CAgABAQ==",
        "base64",
      ),
    ),
    byColumn,
  );
  deepStrictEqual(
    decodeFrame(
      Buffer.from(
        "+BLymgEBAQBkAAAAbAEAAAIAAADRj6Xm8AECAwcKAAEAAAIBBQEDAAAJDADxCgACAAAAAAEHDAQDBAQEAwQDAAIABAEGAAECAP8ALAEF6gRsZW5ndGgxeGd6AQD/FFB6enp6eg==",
        "base64",
      ),
    ),
    general,
  );
});
