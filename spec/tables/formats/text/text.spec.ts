import { join } from "node:path";
import { expect, test } from "vitest";
import { onEachBackend, ownFolder } from "../../../support/backends.js";
import { failure, folderWith, saved } from "../saved-files.js";

onEachBackend("text", (session) => {
  test("a row for each line, or for each file", async () => {
    const folder = folderWith({ "a.txt": "\ufeffone\r\n\ntwo", "b.txt": "é\r" });
    expect((await (await session.read.text(folder)).collect()).map((row) => row["value"])).toEqual([
      "one",
      "",
      "two",
      "é",
    ]);
    expect(await (await session.read.text(folder, { wholeText: true })).collectArrays()).toEqual([
      ["one\r\n\ntwo"],
      ["é\r"],
    ]);
  });

  test("writes one string column", async () => {
    const path = join(ownFolder(), "out");
    const lines = await session.read.text(saved("a\nb\n"));
    await lines.write.text(path, { compression: "gzip" });
    expect(await session.textFile(path).collect()).toEqual(["a", "b"]);
    expect(await failure(lines.selectExpr("value", "1").write.text(`${path}2`))).toMatch(/one string column/);
  });
});
