/** Finds the compiled files that a browser gets, and what each of them asks for. */
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { nodeOnlyFeature } from "../../../base/platform/node-only.js";

export const ROOT = join(__dirname, "../../../..");

const WORKER = "tools/playground/worker";

/** The few files that ask V8 itself, or start threads. The playground has its own way to do what each of them does. */
export const SUBSTITUTES: Readonly<Record<string, string>> = {
  "base/start-up/quick-require.js": `${WORKER}/substitutes/quick-require.js`,
  "core/closure/modules/es-modules.js": `${WORKER}/substitutes/library-functions.js`,
  "core/closure/reflection/debugger.js": `${WORKER}/substitutes/debugger.js`,
  "core/closure/reflection/inspector.js": `${WORKER}/substitutes/inspector.js`,
  "core/lineage/call-site.js": `${WORKER}/substitutes/call-site.js`,
  "session/master.js": `${WORKER}/substitutes/master.js`,
};

export interface Use {
  /** A path in `dist/`, a `node:` module or a package. */
  readonly target: string;
  readonly isOnDemand: boolean;
  /** The members that the file reads, such as `readSync` or `types.isDate`. */
  readonly members: readonly string[];
}

export interface CompiledFile {
  /** Its path in `dist/`. */
  readonly path: string;
  readonly code: string;
  readonly uses: readonly Use[];
}

const isForBrowser = (path: string): boolean =>
  (!path.startsWith("tools/") || path.startsWith(WORKER) || path === "tools/playground/protocol.js") &&
  !nodeOnlyFeature(path) &&
  !(path in SUBSTITUTES);

/** What the AssemblyScript sources become. */
const BUILT_KERNELS = ["wasm", "plain"].map((kind) => `tables/formats/kernels/built-${kind}.js`);

/** It goes by the sources, since `dist/` may hold what earlier builds left. */
export const browserFiles = (): CompiledFile[] =>
  readdirSync(join(ROOT, "lib"), { recursive: true, encoding: "utf8" })
    .filter((path) => /(?<!\.d)\.ts$/.test(path))
    .map((path) => path.replaceAll(sep, "/").replace(/\.ts$/, ".js"))
    .filter((path) => isForBrowser(path) && !path.startsWith("tables/formats/kernels/assembly/"))
    .concat(BUILT_KERNELS)
    .sort()
    .map((path) => compiledFile(path, readFileSync(join(ROOT, "dist", path), "utf8")));

const COMMENT_LINE = /^\s*(\/\*|\*|\/\/).*$/gm;
/** The three ways in which a compiled file gets at a module, each with the variable that it is kept in. */
const LOADS = [
  { isOnDemand: false, pattern: /(?:(?:const|var) (\w+) = )?(?:__import\w+\()?(?<![.\w])require\("([^"]+)"\)/g },
  { isOnDemand: true, pattern: /(?:(\w+) = )?\(0, \w+\.onDemand\)\(module, "([^"]+)"\)/g },
];
const BUILT_IN = /(?:const \{ ([\w, ]+) \} = )?process\.getBuiltinModule\("(?:node:)?([^"]+)"\)(?:\.(\w+))?/g;

export function compiledFile(path: string, code: string): CompiledFile {
  const text = code.replace(COMMENT_LINE, "");
  const membersOf = (variable: string): string[] => {
    const reads = new RegExp(String.raw`(?<![\w."/-])${variable}\.(?:default\.)?(types\.\w+|\w+)`, "g");
    return [...new Set(Array.from(text.matchAll(reads), ([, member]) => member!))];
  };
  const uses = LOADS.flatMap(({ isOnDemand, pattern }) =>
    Array.from(text.matchAll(pattern), ([, variable, specifier]): Use => {
      const target = specifier!.startsWith(".") ? posix.join(posix.dirname(path), specifier!) : specifier!;
      return {
        target,
        isOnDemand,
        members: variable ? membersOf(variable + (isOnDemand ? String.raw`\(\)` : "")) : [],
      };
    }),
  );
  for (const [, names, name, member] of text.matchAll(BUILT_IN))
    uses.push({ target: `node:${name}`, isOnDemand: true, members: names?.split(", ") ?? (member ? [member] : []) });
  uses.push({ target: "node:process", isOnDemand: true, members: membersOf("process") });
  uses.push({ target: "node:buffer", isOnDemand: true, members: membersOf("Buffer").map((name) => `Buffer.${name}`) });
  return { path, code, uses };
}
