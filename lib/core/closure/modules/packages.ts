import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { ModuleName, Package, PackageModule } from "../graph.js";

/** The folder of Lineal's compiled code. */
export const LINEAL_ROOT = path.resolve(__dirname, "../../..");

const withSlashes = (file: string): string => file.split(path.sep).join("/");

export const pathOf = (urlOrPath: string): string =>
  urlOrPath.startsWith("file:") ? fileURLToPath(urlOrPath) : urlOrPath;

/** A file of Lineal's, as an executor with its own copy of Lineal can find it. */
export const linealFile = (file: string): string => withSlashes(path.relative(LINEAL_ROOT, file));

function packageModuleAt(file: string): PackageModule | undefined {
  const match = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*))\/(.+)$/.exec(withSlashes(file));
  return match ? { kind: "package", name: match[2]!, root: path.normalize(match[1]!), file: match[3]! } : undefined;
}

/** A program that is itself installed under node_modules is still the user's code: loading it would run it again. */
const entry = process.argv[1];
const entryRoot = entry !== undefined && existsSync(entry) ? packageModuleAt(realpathSync(entry))?.root : undefined;

/** The name under which an executor can load a file, or undefined if the file is the user's own code. */
export function moduleAt(file: string): ModuleName | undefined {
  if (file.startsWith(LINEAL_ROOT + path.sep)) return { kind: "lineal", file: linealFile(file) };
  const found = packageModuleAt(file);
  return found?.root === entryRoot ? undefined : found;
}

/** "@scope/name" of "@scope/name/sub/path". */
export const packageNameOf = (specifier: string): string | undefined =>
  /^(?:@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];

/** The installed package that a bare specifier means in the file `from`. */
export function packageFor(specifier: string, from: string): Package | undefined {
  const name = packageNameOf(specifier);
  if (name === undefined) return undefined;
  for (let folder = path.dirname(from); ; folder = path.dirname(folder)) {
    const root = path.join(folder, "node_modules", name);
    if (existsSync(root)) return { name, root: realpathSync(root) };
    if (folder === path.dirname(folder)) return undefined;
  }
}
