/**
 * Node's module system, in small. Tasks name Lineal's code by file, so a browser keeps each compiled file as a module of
 * its own. This file loads all the others, so it can import nothing.
 */

export interface LoadedModule {
  exports: unknown;
  readonly filename: string;
  loaded: boolean;
  require(specifier: string): unknown;
}

/** The text of a CommonJS file, as a function of what Node gives it. */
export type Factory = (exports: unknown, require: unknown, module: LoadedModule, file: string, folder: string) => void;

export interface Installation {
  /** By their paths in `dist/`. */
  readonly files: Readonly<Record<string, Factory>>;
  /** By the specifiers that name them. */
  readonly packages: Readonly<Record<string, () => unknown>>;
  /** Files that are loaded in place of others. */
  readonly substitutes: Readonly<Record<string, string>>;
}

const ROOT = "/lineal/dist/";
const PACKAGES = "/node_modules/";
/** Ends the path of a package's module, since Lineal expects one to have a file after the package's name. */
const MAIN = "/index.js";

/** Gives the global object what Node's has, and returns a `require` for paths from `dist/`. */
export function install({ files, packages, substitutes }: Installation): (specifier: string) => unknown {
  const cache: Record<string, LoadedModule> = {};
  const platform = <M>(name: string): M => load(`${ROOT}base/platform/${name}.js`) as M;
  const builtIns = (): typeof import("./built-ins.js") => platform("built-ins");

  function refuse(path: string): never {
    const { needsNode, nodeOnlyFeature } = platform<typeof import("./node-only.js")>("node-only");
    const name = path.startsWith(PACKAGES) ? path.slice(PACKAGES.length, -MAIN.length) : path;
    return needsNode(nodeOnlyFeature(path.slice(ROOT.length)) ?? `The module "${name}"`);
  }

  function resolve(specifier: string, from: string): string {
    if (specifier.startsWith("node:")) return specifier;
    if (!/^[./]/.test(specifier)) return PACKAGES + specifier + MAIN;
    const path = new URL(specifier, `file://${from}`).pathname;
    const substitute = substitutes[path.slice(ROOT.length)];
    return substitute ? ROOT + substitute : path;
  }

  function factoryOf(path: string): Factory {
    if (!path.startsWith(PACKAGES)) return files[path.slice(ROOT.length)] ?? refuse(path);
    const name = path.slice(PACKAGES.length, -MAIN.length);
    if (!Object.hasOwn(packages, name)) refuse(path);
    return (_exports, _require, module) => (module.exports = packages[name]!());
  }

  function load(path: string): unknown {
    if (path.startsWith("node:")) return builtIns().BUILT_INS[path.slice("node:".length)] ?? refuse(path);
    if (cache[path]) return cache[path].exports;
    const factory = factoryOf(path);
    const require = (specifier: string): unknown => load(resolve(specifier, path));
    Object.assign(require, { cache, resolve: (specifier: string) => resolve(specifier, path) });
    const module: LoadedModule = (cache[path] = { exports: {}, filename: path, loaded: false, require });
    try {
      factory(module.exports, require, module, path, path.slice(0, path.lastIndexOf("/")));
    } catch (error) {
      Reflect.deleteProperty(cache, path);
      throw error;
    }
    module.loaded = true;
    return module.exports;
  }

  // Not enumerable, or Lineal would take them for a program's own, and copy them into its closures.
  for (const [name, value] of Object.entries(builtIns().GLOBALS))
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true, enumerable: false });
  return (specifier) => load(resolve(specifier, ROOT));
}
