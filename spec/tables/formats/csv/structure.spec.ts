import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import loadWabt from "wabt";

const inLib = (name: string) => join(__dirname, "../../../../lib/tables/formats/csv", name);

test("the WebAssembly binary is what its source assembles to", async () => {
  const module = (await loadWabt()).parseWat("structure.wat", readFileSync(inLib("structure.wat"), "utf8"));
  module.validate();
  const binary = Buffer.from(module.toBinary({}).buffer).toString("base64");
  const file = `// Assembled from structure.wat, which says how to update it.\nexport const STRUCTURE_WASM =\n  "${binary}";\n`;
  await expect(file).toMatchFileSnapshot(inLib("structure-binary.ts"));
});
