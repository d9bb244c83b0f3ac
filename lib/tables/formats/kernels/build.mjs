/** Compiles assembly/ into two modules in dist/: WebAssembly with SIMD, and the same kernels as plain JavaScript. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const sources = join(import.meta.dirname, "assembly");
const target = join(import.meta.dirname, "../../../../dist/tables/formats/kernels");
const [wasmFile, plainFile] = [join(target, "built-wasm.js"), join(target, "built-plain.js")];

const hash = createHash("sha256").update(createRequire(import.meta.url)("assemblyscript/package.json").version);
for (const name of readdirSync(sources).sort()) hash.update(readFileSync(join(sources, name)));
hash.update(readFileSync(import.meta.filename));
const heading = `// Built from the AssemblyScript in lib/tables/formats/kernels/assembly (${hash.digest("hex").slice(0, 16)}).\n`;

/** @param {string[]} flags @returns {Promise<Uint8Array>} */
async function compile(flags) {
  const asc = await import("assemblyscript/asc");
  const common = ["--baseDir", sources, "-o", "out.wasm", "-O3", "--runtime", "stub", "--importMemory", "--noAssert"];
  // `--debug` keeps the names, for profiles. The warnings about 64-bit addresses and vectors do not apply.
  common.push("--zeroFilledMemory", "--debug", "--disableWarning", "201", "--disableWarning", "112");
  let binary;
  const writeFile = (_, contents) => void (binary = contents);
  const { error } = await asc.main(["index.ts", ...common, ...flags], { stderr: process.stderr, writeFile });
  if (error) throw error;
  return binary;
}

/** @param {Uint8Array} binary @returns {Promise<string>} A function from imports to exports, named `asmFunc`. */
async function asJavaScript(binary) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(binary);
  module.setFeatures(binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt);
  const code = module.emitAsmjs();
  // It ends by making one instance of its own, and exporting that.
  return code.slice(0, code.indexOf("var memasmFunc"));
}

if (![wasmFile, plainFile].every((file) => existsSync(file) && readFileSync(file, "utf8").startsWith(heading))) {
  const wasm = Buffer.from(await compile(["--enable", "simd"])).toString("base64");
  const plain = await asJavaScript(await compile(["--disable", "sign-extension,nontrapping-f2i"]));
  mkdirSync(target, { recursive: true });
  writeFileSync(wasmFile, `${heading}exports.base64 = "${wasm}";\n`);
  writeFileSync(plainFile, `${heading}${plain}exports.instantiate = asmFunc;\n`);
}
