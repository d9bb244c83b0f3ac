/** Makes the worker's one script: Lineal's compiled files as they are, the packages that they use, and the loader. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { type CompiledFile, ROOT, SUBSTITUTES } from "./modules.js";

/** What programs commonly import beside Lineal. */
const FOR_PROGRAMS = ["io-ts", "fast-check"].concat(
  ["Array", "Either", "Monoid", "Option", "Ord", "Semigroup", "TaskEither", "function", "number", "string"].map(
    (name) => `fp-ts/lib/${name}.js`,
  ),
);

export interface Bundle {
  readonly text: string;
  /** The files that went into it. */
  readonly inputs: readonly string[];
}

export async function workerScript(files: readonly CompiledFile[]): Promise<Bundle> {
  const [packages, modules] = await Promise.all([bundlePackages(files), wrapFiles(files)]);
  const text = `(() => {
    const ENTRY_POINTS = ${JSON.stringify(entryPoints())};
    ${packages.text}
    ${modules}
    const loader = {};
    files["base/platform/loader.js"](loader);
    loader.install({ files, packages: packages.default, substitutes: ${JSON.stringify(SUBSTITUTES)} })("./tools/playground/worker/main.js");
  })();`;
  return { text, inputs: packages.inputs };
}

function entryPoints(): Record<string, string> {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")) as {
    exports: Record<string, { default?: string }>;
  };
  return Object.fromEntries(
    Object.entries(exports).flatMap(([name, { default: file }]) =>
      file ? [[`lineal${name.slice(1)}`, `/lineal${file.slice(1)}`]] : [],
    ),
  );
}

/** Names are kept, since errors and records show them. */
async function wrapFiles(files: readonly CompiledFile[]): Promise<string> {
  const entries = files.map(
    ({ path, code }) =>
      `${JSON.stringify(path)}: function (exports, require, module, __filename, __dirname) {${code}\n}`,
  );
  return (await transform(`const files = {${entries.join(",\n")}};`, { minifyWhitespace: true })).code;
}

async function bundlePackages(files: readonly CompiledFile[]): Promise<Bundle> {
  const own = new Set(files.map(({ path }) => path));
  const isPackage = (target: string): boolean =>
    !own.has(target) && !/^(node:|\.|(base|core|tables|session|libraries|tools)\/)/.test(target);
  const used = files.flatMap(({ uses }) => uses.map(({ target }) => target)).filter(isPackage);
  const entries = [...new Set([...used, ...FOR_PROGRAMS])].map((name) => `"${name}": () => require("${name}")`);
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export default {${entries.join(",")}};`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    globalName: "packages",
    platform: "browser",
    mainFields: ["browser", "main"],
    define: { "process.env.NODE_ENV": '"production"' },
    minify: true,
    keepNames: true,
    legalComments: "none",
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  return { text: outputFiles[0]!.text, inputs: Object.keys(metafile.inputs) };
}
