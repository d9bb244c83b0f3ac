/** Turns a TypeScript module into a function. Every line stays where it was. */
import { type ImportDeclaration, parse, type Program } from "acorn";
import { transform } from "sucrase";
import { type Insertion, instrument } from "./instrument.js";

/** Gives a module, having checked that it exports these names. */
export type Import = (specifier: string, names: readonly string[]) => unknown;

const IMPORT = "$import";
const evaluateGlobally: (code: string) => unknown = eval;

export function compile(typescript: string): (load: Import) => Promise<void> {
  const { code } = transform(typescript, { transforms: ["typescript"], disableESTransforms: true });
  const commas: number[] = [];
  const tree = parse(code, {
    ecmaVersion: "latest",
    sourceType: "module",
    locations: true,
    ranges: true,
    onTrailingComma: (position) => commas.push(position),
  });
  const imports = tree.body.flatMap((node) => (node.type === "ImportDeclaration" ? importing(node) : []));
  const body = inserted(withoutModuleSyntax(code, tree), instrument(tree, commas));
  const text = `(async (${IMPORT}) => { "use strict"; ${imports.join(" ")} ${body}\n})\n//# sourceURL=program.ts`;
  return evaluateGlobally(text) as (load: Import) => Promise<void>;
}

function importing({ source, specifiers }: ImportDeclaration): string {
  const load = (...names: unknown[]): string => `${IMPORT}(${source.raw}, ${JSON.stringify(names)})`;
  const bindings = specifiers.map((each) => {
    if (each.type === "ImportNamespaceSpecifier") return `const ${each.local.name} = ${load()};`;
    const imported = each.type === "ImportSpecifier" ? each.imported : undefined;
    const name = !imported ? "default" : imported.type === "Identifier" ? imported.name : imported.value;
    return `const ${each.local.name} = ${load(name)}[${JSON.stringify(name)}];`;
  });
  return bindings.join(" ") || `${load()};`;
}

/** Blanks out imports and the keyword `export`. Nothing imports a program, so its exports mean nothing. */
function withoutModuleSyntax(code: string, tree: Program): string {
  return tree.body.reduce((text, node) => {
    if (!/^(Import|Export)/.test(node.type)) return text;
    const end = ("declaration" in node ? node.declaration?.start : undefined) ?? node.end;
    return `${text.slice(0, node.start)};${text.slice(node.start + 1, end).replace(/[^\n]/g, " ")}${text.slice(end)}`;
  }, code);
}

function inserted(code: string, insertions: readonly Insertion[]): string {
  let [text, done] = ["", 0];
  for (const { at, code: added } of insertions.toSorted((a, b) => a.at - b.at)) {
    text += code.slice(done, at) + added;
    done = at;
  }
  return text + code.slice(done);
}
