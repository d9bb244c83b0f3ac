/** What a program can reach from the entry points, as the compiler sees it in the built declarations. */
import { join } from "node:path";
import ts from "typescript";
import { exports } from "../../package.json";

export const ROOT = join(__dirname, "../..");

/** Each entry point's name, as it is imported, and its declaration file. */
export const ENTRY_POINTS = Object.entries(exports).flatMap(([path, target]) =>
  typeof target === "string"
    ? []
    : [{ name: path.replace(".", "lineal"), declarations: join(ROOT, target.default.replace(/\.js$/, ".d.ts")) }],
);

export interface Item {
  readonly name: string;
  readonly doc: string;
  readonly examples: readonly string[];
}

/** Every exported value, and every method and accessor of the classes that are exported or inherited from. */
export function publicItems(): Item[] {
  const files = ENTRY_POINTS.map(({ declarations }) => declarations);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: ["node"], skipLibCheck: true });
  const checker = program.getTypeChecker();
  const items = new Map<ts.Symbol, Item>();
  const isOurs = (symbol: ts.Symbol) => symbol.declarations?.[0]?.getSourceFile().fileName.startsWith(`${ROOT}/dist`);

  function visit(owner: string, given: ts.Symbol) {
    const symbol = given.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
    const name = `${owner}.${checker.symbolToString(given)}`;
    if (items.has(symbol) || !isOurs(symbol)) return;
    if (symbol.flags & ts.SymbolFlags.ValueModule) {
      for (const member of checker.getExportsOfModule(symbol)) visit(name, member);
      return;
    }
    const { Class, Interface, Function, Variable, Method, Accessor } = ts.SymbolFlags;
    if (symbol.flags & (Class | Function | Variable | Method | Accessor)) {
      const doc = ts.displayPartsToString(symbol.getDocumentationComment(checker));
      const tags = symbol.getJsDocTags(checker).filter((tag) => tag.name === "example");
      items.set(symbol, { name, doc, examples: tags.map(({ text }) => ts.displayPartsToString(text)) });
    }
    if (symbol.flags & (Class | Interface)) {
      const statics = symbol.flags & Class ? checker.getTypeOfSymbol(symbol).getProperties() : [];
      for (const member of [...checker.getDeclaredTypeOfSymbol(symbol).getProperties(), ...statics]) {
        const flags = member.valueDeclaration ? ts.getCombinedModifierFlags(member.valueDeclaration) : 0;
        // A member of a generic class is an instance of the symbol that was declared.
        if (!(flags & ts.ModifierFlags.NonPublicAccessibilityModifier)) visit(name, checker.getRootSymbols(member)[0]!);
      }
    }
  }

  for (const { name, declarations } of ENTRY_POINTS) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(declarations)!)!;
    for (const symbol of checker.getExportsOfModule(module)) visit(name, symbol);
  }
  return [...items.values()];
}
