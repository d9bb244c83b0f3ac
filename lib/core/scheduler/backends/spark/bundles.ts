/**
 * Works out which files executors need. Each package is unpacked there under the path that it has here, below one
 * folder, with a link in its node_modules to each dependency. So it finds the very versions that it finds here,
 * however the package manager laid them out.
 */
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { LINEAL_ROOT, packageFor } from "../../../closure/modules/packages.js";

export interface Bundle {
  readonly name: string;
  /** `[path here, path in the bundle]` */
  readonly files: [string, string][];
  /** `[path in the bundle, what it points to]` */
  readonly links: [string, string][];
}

export const LINEAL_PACKAGE = dirname(LINEAL_ROOT);
export const inBundle = (path: string): string => relative("/", path);

/** No running program reads these, and they are most of the files. */
const UNNEEDED = /\.(d\.[cm]?ts|map|md)$/;

export class Bundles {
  readonly names: string[] = [];
  readonly #shipped = new Set<string>();

  /** A bundle of those packages, and all that they depend on, that have not been shipped yet. */
  next(roots: readonly string[]): Bundle | undefined {
    const wanted = new Set(roots.filter((root) => !this.#shipped.has(root)));
    if (wanted.size === 0) return undefined;
    const bundle: Bundle = { name: `lineal-packages-${this.names.length}.tar`, files: [], links: [] };
    for (const root of wanted) {
      this.#shipped.add(root);
      const files =
        root === LINEAL_PACKAGE ? [join(root, "package.json"), ...filesUnder(LINEAL_ROOT)] : filesUnder(root);
      for (const file of files) bundle.files.push([file, inBundle(file)]);
      for (const [name, dependency] of dependenciesOf(root)) {
        const link = join(root, "node_modules", name);
        if (link !== dependency) bundle.links.push([inBundle(link), relative(dirname(link), dependency)]);
        if (!this.#shipped.has(dependency)) wanted.add(dependency);
      }
    }
    this.names.push(bundle.name);
    return bundle;
  }
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" || entry.name === ".git" ? [] : filesUnder(path);
    return UNNEEDED.test(entry.name) || !existsSync(path) ? [] : [path];
  });
}

/** Those that are installed, by name. */
function dependenciesOf(root: string): Map<string, string> {
  const file = join(root, "package.json");
  const manifest = (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {}) as Record<
    string,
    object | undefined
  >;
  const names = ["dependencies", "optionalDependencies", "peerDependencies"].flatMap((kind) =>
    Object.keys(manifest[kind] ?? {}),
  );
  return new Map(
    names.flatMap((name): [string, string][] => {
      const found = packageFor(name, file);
      return found ? [[name, realpathSync(found.root)]] : [];
    }),
  );
}
