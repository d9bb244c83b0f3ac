/** Both builds of the kernels, each against plain code on the same input. */
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import xxhash from "xxhash-wasm";
import { portableLz4 } from "#lib/core/storage/lz4-portable";
import { listed } from "#lib/tables/columns/dictionary";
import { upTo } from "../../support/backends.js";

const require = createRequire(__filename);
const FORMATS = join(__dirname, "../../../dist/tables/formats");

/** A copy of the kernels' modules that has not yet chosen a build. */
function loadAfresh() {
  for (const file of Object.keys(require.cache))
    if (file.startsWith(FORMATS)) Reflect.deleteProperty(require.cache, file);
  const load = (name: string) => require(join(FORMATS, `${name}.js`));
  return {
    ...(load("kernels/instance") as typeof import("#lib/tables/formats/kernels/instance")),
    ...(load("kernels/codecs") as typeof import("#lib/tables/formats/kernels/codecs")),
    ...(load("kernels/values") as typeof import("#lib/tables/formats/kernels/values")),
    ...(load("parquet/read/hybrid") as typeof import("#lib/tables/formats/parquet/read/hybrid")),
    ...(load("parquet/read/codes") as typeof import("#lib/tables/formats/parquet/read/codes")),
    ...(load("csv/cells") as typeof import("#lib/tables/formats/csv/cells")),
    ...(load("csv/fast-values") as typeof import("#lib/tables/formats/csv/fast-values")),
    ...(load("interval-filter") as typeof import("#lib/tables/formats/interval-filter")),
  };
}

const TEXT = Buffer.from(
  upTo(120)
    .map((i) => `${(i * i) % 97} green bottles${"!".repeat(i % 5)}\n`)
    .join(""),
);
/** What libzstd makes of `TEXT` at level 19, with a checksum. */
const ZSTD = Buffer.from(
  "KLUv/WTTB60HAIJMHROwaTgkiwQaZpqkTDKlVJXfovAE5xxEzucRdRS/fOXoLTPzdXXU0YTzkAdNOH4rZ/ujxrSqzvYSj5QrfhGRhk5TfK1qu0SG4tfWKtq4julZeWvO5CByPstG1FGqvjkrDEthvDBaGFIgBIREwhAAFASCwwBwBHGoMVi89jdQLSlMOhL4E1AkoaWd8qOwA2sMiMCz8jAMleFuMx84niQEFiF1ldqBHEoGjgsi6bQfyCaDvoe2p0uqUJ7vMGj+GwZiPY55jKGeGg5Jj4xC5pmetqUaudAZRKFV5cyp++uCJGixL2zAPv411ftV6++nP/gP4FcBrGNTXQ==",
  "base64",
);

const repeating = fc
  .array(fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.nat(12)), { maxLength: 8 })
  .map((runs) => Buffer.concat(runs.flatMap(([unit, times]) => Array<Uint8Array>(times).fill(unit))));
const RUNS = { seed: 73, numRuns: 100 };

describe.each(["WebAssembly", "JavaScript"])("built as %s", (build) => {
  let k: ReturnType<typeof loadAfresh>;
  let expectedHash: (bytes: Uint8Array) => bigint;
  beforeAll(async () => {
    expectedHash = (await xxhash()).h64Raw;
    if (build === "JavaScript") vi.stubGlobal("WebAssembly", undefined);
    k = loadAfresh();
  });
  afterAll(() => void vi.unstubAllGlobals());

  test("it is the build in use", () => expect(k.kernels().usesSimd).toBe(build === "WebAssembly"));

  test("the codecs give back what was compressed, also beyond the first memory", () => {
    const check = (bytes: Buffer) => {
      const block = Buffer.alloc(bytes.length * 2 + 32);
      expect(bytes.equals(k.expandSnappy(snappyCompress(bytes), bytes.length))).toBe(true);
      expect(bytes.equals(k.expandLz4(block.subarray(0, portableLz4.compress(bytes, block)), bytes.length))).toBe(true);
    };
    fc.assert(fc.property(repeating, check), RUNS);
    check(Buffer.alloc(3e6, TEXT));
    expect(k.expandZstd(Buffer.concat([ZSTD, ZSTD]), 2 * TEXT.length).toString()).toBe(`${TEXT}${TEXT}`);
  });

  test("damaged input is refused in plain words, or at least stays within its size", () => {
    const inputs = [
      [k.expandZstd, ZSTD],
      [k.expandSnappy, Buffer.from(snappyCompress(TEXT))],
    ] as const;
    for (const [expand, whole] of inputs) {
      expect(() => expand(whole, TEXT.length - 1)).toThrow("is not valid");
      for (const at of whole.keys()) {
        const damaged = whole.map((byte, i) => (i === at ? byte ^ (1 << (at % 8)) : byte));
        const outcome = () => {
          const output = expand(damaged, TEXT.length);
          return expand === k.expandZstd ? output.equals(TEXT) : output.length <= TEXT.length;
        };
        try {
          expect(outcome()).toBe(true);
        } catch (error) {
          expect((error as Error).message).toMatch(/^a page is not valid/);
        }
      }
    }
  });

  test("XXH64 is that of the library", () => {
    for (const length of upTo(80)) {
      const [low, high] = k.xxHash64(TEXT.subarray(0, length));
      expect((BigInt(high) << 32n) | BigInt(low)).toBe(expectedHash(TEXT.subarray(0, length)));
    }
  });

  test("integers become doubles exactly, or not at all", () => {
    const edges = [0n, 2n ** 31n, 2n ** 51n, 2n ** 52n, 2n ** 53n, 2n ** 63n - 2n].flatMap((edge) => [edge, -edge]);
    for (const value of edges.flatMap((edge) => [edge - 1n, edge, edge + 1n])) {
      const longs = Buffer.from(BigInt64Array.of(value, 7n, value).buffer);
      const wide = Buffer.from(BigInt.asUintN(128, value).toString(16).padStart(32, "0"), "hex");
      const expected = Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
      expect(k.toDoubles("fromLongs", longs, 3)?.readDoubleLE(0)).toBe(expected);
      expect(k.toDoubles("fromBigEndians", wide, 1, 16)?.readDoubleLE(0)).toBe(expected);
    }
    const nanos = Buffer.from(BigInt64Array.of(-1001n).buffer);
    expect([k.toDoubles("fromNanos", nanos, 1, 1)?.readDoubleLE(0), k.toDoubles("fromNanos", nanos, 1, 0)]).toEqual([
      -2,
      undefined,
    ]);
  });

  test("strings are joined, unless one is not whole UTF-8", () => {
    const bytes = Buffer.from("aé😀 and a tail of some length");
    expect(listed(k.toJoinedStrings(bytes, Int32Array.of(3, 7, 0, 0, 0, 3, 8, 33))!)).toEqual([
      "😀",
      "",
      "aé",
      "and a tail of some length",
    ]);
    expect(k.toJoinedStrings(bytes, Int32Array.of(0, 2, 2, 3))).toBeUndefined();
  });

  test("runs are unpacked at every width, from any place", () => {
    for (let width = 1; width < 32; width++) {
      const packed = BigInt(
        `0x${Buffer.from(TEXT.subarray(0, 5 * width))
          .reverse()
          .toString("hex")}`,
      );
      const values = upTo(40).map((i) => Number(BigInt.asUintN(width, packed >> BigInt(i * width))));
      const repeated = [70 << 1, 1, 1, 0, 0, 0].slice(0, 2 + Math.ceil(width / 8));
      const runs = new k.HybridDecoder(Buffer.from([(5 << 1) | 1, ...TEXT.subarray(0, 5 * width), ...repeated]), width);
      runs.skip(3);
      expect([...runs.read(30), ...runs.read(77)]).toEqual([...values.slice(3), ...Array(70).fill(1)]);
      expect(() => runs.read(1)).toThrow("ends early");
    }
  });

  test("nulls take their places among the codes, and are tested like an entry", () => {
    const levels = upTo(24).map((i) => (0xf00f5a >> i) & 1);
    const page = {
      repetitions: null,
      definitions: k.HybridDecoder.packed(Uint8Array.of(0x5a, 0x0f, 0xf0), 1),
      values: () => k.HybridDecoder.packed(Uint8Array.of(0xaa, 0xaa), 1),
    };
    let present = 0;
    const codes = levels.map((level) => (level === 1 ? present++ % 2 : -1));
    expect([k.readCodes(page, 24, 0, 2), ...k.codesAt(null, 24)]).toEqual([12, ...codes]);
    const passed = k.selectByCode(k.codesAt(null, 23), Uint8Array.of(1, 0, 1));
    expect([...passed]).toEqual(upTo(23).filter((row) => codes[row] !== 0));
  });

  test("plain numbers are read from text, and the rest are left to the parser", () => {
    const texts = ["-12.50", "7", "", "123456789012345", "1.", ".5", "1.2.3", "-", "1e3", "1234567890123456"];
    const cells = Object.assign(new k.Cells(1, texts.length), {
      bytes: Buffer.from(texts.join("")),
      rows: texts.length,
    });
    texts.forEach(
      (text, row) =>
        (cells.rowEnds[row] = cells.ends[row] = (cells.starts[row] = cells.ends[row - 1] ?? 0) + text.length),
    );
    const [values, valid, rest] = [new Float64Array(10), new Uint8Array(10), new Int32Array(10)];
    const left = k.readNumbers(cells, 0, { mark: 46, scale: -1, bound: Infinity, suspect: NaN }, values, valid, rest);
    expect([...values].filter((_, row) => valid[row])).toEqual([-12.5, 7, 123456789012345]);
    expect([...rest.subarray(0, left)]).toEqual([4, 5, 6, 7, 8, 9]);
  });

  test("an interval holds the numbers that SQL's order puts in it", () => {
    const doubles = Float64Array.of(NaN, -Infinity, -1, -0, 0.5, 1, Infinity, NaN, 1);
    const within = (values: Int32Array | Float64Array, min: number, max: number) => [
      ...k.selectWithin({ min, max }, { values, valid: null, dictionary: null })!,
    ];
    expect(within(doubles, 0, 1)).toEqual([3, 4, 5, 8]);
    expect(within(doubles, 1, NaN)).toEqual([0, 5, 6, 7, 8]);
    const ints = Int32Array.of(-(2 ** 31), -1, 0, 2 ** 31 - 1, 1);
    expect([within(ints, -Infinity, -0.5), within(ints, 0.5, NaN), within(ints, 2 ** 31, NaN)]).toEqual([
      [0, 1],
      [3, 4],
      [],
    ]);
  });
});
