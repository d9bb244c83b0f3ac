import { readdirSync } from "node:fs";
import { join } from "node:path";

const root = process.env["LINEAL_CORPUS"];
if (root === undefined) throw new Error("Set LINEAL_CORPUS to the folder of test data.");

export const inCorpus = (name: string): string => join(root, name);

/** The paths within the corpus of the files below these folders whose names match. */
export const corpusFiles = (folders: string[], pattern: RegExp): string[] =>
  folders.flatMap((folder) =>
    readdirSync(inCorpus(folder), { recursive: true, encoding: "utf8" })
      .filter((name) => pattern.test(name))
      .map((name) => join(folder, name)),
  );
