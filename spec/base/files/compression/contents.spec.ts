import { statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { readContents } from "#lib/base/files/compression/contents";
import { builderFor } from "../../../support/backends.js";
import { zipOf } from "../../../support/zip.js";
import { failure, saved } from "../../../tables/formats/saved-files.js";

const session = builderFor("inline").config("sql.files.maxPartitionBytes", 16).create();
afterAll(() => session.stop());

const TEXT = "n,word\n" + "1,one\n2,two\n".repeat(50);
const PACKED = {
  gzip: gzipSync(TEXT),
  zstd: Buffer.from("KLUv/WRfAc0AAJBuLHdvcmQKMSxvbmUKMix0d28BAJS8KmFHQr5H", "base64"),
  bzip2: Buffer.from(
    "QlpoOTFBWSZTWa+tOXAAALDZgAAQAAQwAAYBlIAgAFCAaaaApURkNO/IW0WNItovNkXuUWdIuIvkWM5RcRY/F3JFOFCQr605cA==",
    "base64",
  ),
  zip: zipOf({ "data/": "", "data/words.csv": TEXT, "__MACOSX/data/._words.csv": "fork", ".DS_Store": "" }),
};

async function* chunksOf(bytes: Uint8Array): AsyncGenerator<Buffer> {
  const path = saved(bytes);
  yield* readContents({ path, size: bytes.length, modified: statSync(path).mtimeMs }, { inputBytes: 0 });
}

async function contentsOf(bytes: Uint8Array): Promise<string> {
  let text = "";
  for await (const chunk of chunksOf(bytes)) text += chunk.toString("latin1");
  return text;
}

describe.each(Object.entries(PACKED))("%s", (kind, bytes) => {
  test("is known by its content, and read once however it is cut", async () => {
    const path = saved(bytes, "words.csv");
    expect(await (await session.read.csv(path)).selectExpr("count(*)", "sum(n)").collectArrays()).toEqual([[100, 150]]);
    expect(await (await session.read.text(path)).count()).toBe(101);
    expect(await session.textFile(path, 4).collect()).toEqual(TEXT.trimEnd().split("\n"));
  });

  test("fails when it is cut short", async () => {
    for (let length = 10; length < bytes.length; length += kind === "zip" ? 17 : 1) {
      expect(await failure(contentsOf(bytes.subarray(0, length)))).toMatch(`CORRUPT_${kind.toUpperCase()}`);
    }
  });

  test("gives the same text or an error, whichever byte is damaged", async () => {
    for (let at = 10; at < Math.min(bytes.length, 130); at++) {
      const outcome = await contentsOf(bytes.with(at, bytes[at]! ^ 4)).catch((error) => error.code);
      if (outcome !== TEXT) expect(outcome).toBe(`CORRUPT_${kind.toUpperCase()}`);
    }
  });

  test("stops at the option maxExpansion", async () => {
    const read = session.read.text(saved(bytes), { maxExpansion: 1 }).then((df) => df.count());
    expect(await failure(read)).toMatch(/EXPANSION_LIMIT.*maxExpansion/);
  });
});

test.each(["gzip", "zstd", "bzip2"] as const)("%s files that were joined are read to the end", async (kind) => {
  expect(await contentsOf(Buffer.concat([PACKED[kind], PACKED[kind]]))).toBe(TEXT + TEXT);
});

test("zstd frames that hold no data are passed over", async () => {
  const skipped = Buffer.from([0x50, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7]);
  expect(await contentsOf(Buffer.concat([skipped, PACKED.zstd, skipped]))).toBe(TEXT);
});

test("a few kilobytes may not become gigabytes", async () => {
  const repeated = Buffer.from([0x02, 0x00, 0x10, 0x0a]); // One block: 128 KB of line feeds.
  const bomb = Buffer.concat([Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x38]), ...Array(20_000).fill(repeated)]);
  let size = 0;
  const drained = (async () => {
    for await (const chunk of chunksOf(bomb)) size += chunk.length;
  })();
  expect(await failure(drained)).toMatch(/^EXPANSION_LIMIT/);
  expect(size).toBe(256 * 2 ** 20);
});

test("a zip archive may store its file as it is", async () => {
  expect(await contentsOf(zipOf({ "a.csv": TEXT }, { method: 0 }))).toBe(TEXT);
});

test.each([
  [zipOf({ "a.csv": "a", "b.csv": "b" }), /^NOT_TEXT.*2 files \(a.csv, b.csv\)/],
  [zipOf({ "xl/workbook.xml": "", "_rels/.rels": "" }), /^NOT_TEXT.*read\.excel/],
  [zipOf({ "a.csv": "a" }, { flags: 1 }), /^UNSUPPORTED_ZIP.*password/],
  [zipOf({ "a.csv": "a" }, { method: 14 }), /^UNSUPPORTED_ZIP.*method 14/],
])("a zip archive that is not one plain file is refused (%#)", async (bytes, message) => {
  expect(await failure(contentsOf(bytes))).toMatch(message);
});
