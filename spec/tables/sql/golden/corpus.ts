import { join } from "node:path";

export function corpusFolder(name: string): string {
  const corpus = process.env["LINEAL_CORPUS"];
  if (corpus === undefined) throw new Error("Set LINEAL_CORPUS to the folder of test data.");
  return join(corpus, name);
}
