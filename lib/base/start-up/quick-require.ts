/**
 * Loads Lineal's own files more quickly than Node's `require` does. It asks the disk nothing about their
 * paths, and compiles them through compile-cache.ts. They are still ordinary modules in `require.cache`, under their
 * own names. Nothing global is changed, so the program's own modules load as they always did.
 */
import { readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { compile, saveCompiledCode } from "./compile-cache.js";

type Loadable = NodeJS.Module & { load(file: string): void };

const Module = process.getBuiltinModule("module");
const OWN_FILES = join(__dirname, "../..") + sep;
/** The packages that every job loads. They are plain CommonJS, and use nothing of `require` but the call. */
const EVERY_JOB_NEEDS = /^(?:acorn|eslint-scope|esrecurse|estraverse|immutable)$/;

let isSavingAtExit = false;

/** Has `entry` load Lineal's files this way, and those files theirs. Call it before the first of them is imported. */
export function requireQuickly(entry: NodeJS.Module): void {
  const isTurnedOff = process.env["NODE_DISABLE_COMPILE_CACHE"] || process.env["NODE_V8_COVERAGE"];
  // Jest has modules of its own kind, which it must load itself.
  if (isTurnedOff || !(entry instanceof Module) || entry.require !== Module.prototype.require) return;
  entry.require = quickRequire;
  if (!isSavingAtExit) process.once("exit", saveCompiledCode);
  isSavingAtExit = true;
}

function quickRequire(this: NodeJS.Module, specifier: string): unknown {
  const file = fileFor(specifier, this);
  const known = file === undefined ? undefined : require.cache[file];
  if (known?.loaded) return known.exports;
  // Node knows best what to do with one that is half loaded, or that `import` has only looked at.
  if (known) known.require = quickRequire;
  return file === undefined || known ? Module.prototype.require.call(this, specifier) : load(file, this);
}

function fileFor(specifier: string, parent: NodeJS.Module): string | undefined {
  if (EVERY_JOB_NEEDS.test(specifier)) return Module.createRequire(parent.filename).resolve(specifier);
  if (!specifier.endsWith(".js") || !(specifier.startsWith(".") || specifier.startsWith(OWN_FILES))) return undefined;
  const file = resolve(parent.path, specifier);
  return file.startsWith(OWN_FILES) ? file : undefined;
}

function load(file: string, parent: NodeJS.Module): unknown {
  const source = readFileSync(file, "utf8");
  const child = new Module(file, parent) as Loadable;
  child.require = quickRequire;
  require.cache[file] = child;
  try {
    // Code from V8's cache has lost what a dynamic import needs.
    if (file.startsWith(OWN_FILES) && /\bimport\(/.test(source)) child.load(file);
    else run(child, file, source);
    return child.exports;
  } catch (error) {
    Reflect.deleteProperty(require.cache, file);
    throw error;
  }
}

function run(child: NodeJS.Module, file: string, source: string): void {
  child.filename = file;
  child.paths = searchPaths(dirname(file));
  const own = Object.assign((specifier: string) => child.require(specifier), {
    cache: require.cache,
    resolve: (specifier: string, options?: object) => Module.createRequire(file).resolve(specifier, options),
  });
  const wrapped = `(function (exports, require, module, __filename, __dirname) { ${source}\n})`;
  const body = compile(file, wrapped).runInThisContext() as (...args: unknown[]) => void;
  body.call(child.exports, child.exports, own, child, file, child.path);
  child.loaded = true;
}

const searchPaths = (folder: string): string[] =>
  (Module as unknown as { _nodeModulePaths(folder: string): string[] })._nodeModulePaths(folder);
