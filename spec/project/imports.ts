import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import ts from "typescript";

export interface Import {
  readonly from: string;
  readonly to: string;
  /** Whether the compiler erases it. */
  readonly isTypeOnly: boolean;
}

const lib = join(__dirname, "../../lib");

/** Every source file, as a path below lib/. */
export const sources = readdirSync(lib, { recursive: true, encoding: "utf8" })
  .filter((file) => /\.m?ts$/.test(file))
  .map((file) => file.replaceAll(sep, "/"));

/** Any relative path of a module counts, so those that `onDemand` loads later do too. */
function importsOf(from: string): Import[] {
  const found: Import[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteral(node) && /^\.\.?\/.*\.js$/.test(node.text)) {
      const to = posix.join(posix.dirname(from), node.text).replace(/\.js$/, ".ts");
      const isTypeOnly = ts.isImportDeclaration(node.parent) && node.parent.importClause?.isTypeOnly === true;
      found.push({ from, to, isTypeOnly });
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(from, readFileSync(join(lib, from), "utf8"), ts.ScriptTarget.Latest, true));
  return found;
}

export const imports = sources.flatMap(importsOf);

/** The folder that holds both ends of an import, and the two of its entries that the import joins. */
export function siblingsOf({ from, to }: Import): { folder: string; from: string; to: string } {
  const [left, right] = [from.split("/"), to.split("/")];
  const depth = left.findIndex((name, i) => name !== right[i]);
  return { folder: left.slice(0, depth).join("/"), from: left[depth]!, to: right[depth]! };
}

export function circlesIn(edges: readonly (readonly [from: string, to: string])[]): string[] {
  const targets = new Map<string, Set<string>>();
  for (const [from, to] of edges) targets.set(from, (targets.get(from) ?? new Set<string>()).add(to));
  const [circles, done] = [[] as string[], new Set<string>()];
  const visit = (node: string, path: string[]): void => {
    if (path.includes(node)) return void circles.push([...path.slice(path.indexOf(node)), node].join(" -> "));
    if (!done.has(node)) targets.get(node)?.forEach((next) => visit(next, [...path, node]));
    done.add(node);
  };
  for (const node of targets.keys()) visit(node, []);
  return circles;
}
