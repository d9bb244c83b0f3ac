import { type AnyNode, parse } from "acorn";

/** What an ES module exports of its own. */
export interface ModuleExports {
  /** The exported name of each top-level variable that has one. */
  readonly byVariable: ReadonlyMap<string, string>;
  /** The text of a default export that has no variable. */
  readonly anonymousDefault: string | undefined;
}

export function exportsOf(source: string): ModuleExports {
  const byVariable = new Map<string, string>();
  let anonymousDefault: string | undefined;
  for (const statement of parse(source, { ecmaVersion: "latest", sourceType: "module" }).body) {
    if (statement.type === "ExportDefaultDeclaration") {
      const { declaration } = statement;
      const [name] = namesIn(declaration);
      if (name === undefined) anonymousDefault = source.slice(declaration.start, declaration.end);
      else byVariable.set(name, "default");
    } else if (statement.type === "ExportNamedDeclaration" && !statement.source) {
      for (const name of statement.declaration ? namesIn(statement.declaration) : []) byVariable.set(name, name);
      for (const { local, exported } of statement.specifiers) byVariable.set(namesIn(local)[0]!, namesIn(exported)[0]!);
    }
  }
  return { byVariable, anonymousDefault };
}

function namesIn(node: AnyNode): string[] {
  if (node.type === "Identifier") return [node.name];
  if (node.type === "Literal") return [String(node.value)];
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => namesIn(id));
  return (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id ? [node.id.name] : [];
}
