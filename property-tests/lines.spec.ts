import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { ownFolder, ownSession } from "../spec/support/backends";
import { runs } from "./support/pipelines";

/** The long piece ends just short of the 64 KB that is read at a time, so that the others straddle a chunk's edge. */
const piece = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom("\n", "\r", "\r\n", "a", "é", "😀") },
  { weight: 1, arbitrary: fc.integer({ min: 65_526, max: 65_536 }).map((length) => "x".repeat(length)) },
);

it("a text file has the same lines however it is split", async () => {
  const [session, folder] = [ownSession("inline"), ownFolder()];
  let serial = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(piece, { maxLength: 20, size: "max" }),
      fc.boolean(),
      fc.integer({ min: 1, max: 12 }),
      async (pieces, marked, splits) => {
        const [text, path] = [pieces.join(""), join(folder, `${serial++}.txt`)];
        writeFileSync(path, marked ? `\ufeff${text}` : text);
        const expected = text.split(/\r\n|\r|\n/);
        if (expected.at(-1) === "") expected.pop();
        expect(await session.textFile(path, splits).collect()).toEqual(expected);
      },
    ),
    runs(150),
  );
});
