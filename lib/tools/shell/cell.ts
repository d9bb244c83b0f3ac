/** Turns what a person typed, which is TypeScript and may import, into a script. Every line keeps its number. */
import { type AnyNode, type ImportDeclaration, parse, type Pattern, type VariableDeclaration } from "acorn";
import { transform } from "sucrase";
import type { Grammar } from "./grammar.js";

/** The global through which a cell imports. It takes a specifier, and the name of the export if only one is wanted. */
export const IMPORT = "$linealImport";

type Edit = readonly [start: number, end: number, text: string];

/**
 * How each name was first declared. V8's console mode lets `let` follow `let`, and `var` follow `var` or `function`, but
 * refuses any other mixture. So every `const` becomes a `let`, and a declaration of the other kind an assignment.
 */
export type Declared = Map<string, "let" | "var">;

const OBJECT = /^\s*\{\s*(?:["'\w$]+\s*:.*|[\w$]+\s*(?:,.*)?|\.\.\..*)\}\s*$/s;

/** At a prompt, braces round everything are meant as an object and not as a block. */
const disambiguated = (code: string): string => (OBJECT.test(code) ? `(${code})` : code);

const withoutTypes = (code: string): string =>
  transform(disambiguated(code), { transforms: ["typescript"], disableESTransforms: true, keepUnusedImports: true })
    .code;

const statementsOf = (script: string): AnyNode[] =>
  parse(script, {
    ecmaVersion: "latest",
    allowAwaitOutsideFunction: true,
    allowImportExportEverywhere: true,
    preserveParens: true,
  }).body;

/** Whether the code could run as it is, could with more lines, or never could. */
export function completeness(code: string): "complete" | "incomplete" | "invalid" {
  try {
    withoutTypes(code);
    return "complete";
  } catch (error) {
    const { pos, message } = error as SyntaxError & { pos: number }; // All that Sucrase throws.
    return pos >= code.trimEnd().length || /^Unterminated (template|comment)/.test(message) ? "incomplete" : "invalid";
  }
}

export const TYPESCRIPT: Grammar = {
  isUnfinished: (text) => completeness(text) === "incomplete",
  continues: (line) => /^\s*(?:\.(?!\d)|[?:,|&]|(?:else|catch|finally)\b)/.test(line),
};

/** The expressions after which a dot applies to the whole of them. */
const CHAINS = /^(?:Identifier|(?:Member|Call|New|Array|Chain|Parenthesized)Expression)$/;

/** If code that has run ends in `const name = …`, the text with which a line that begins with a dot goes on from there. */
export function resumed(code: string): string | undefined {
  const last = statementsOf(withoutTypes(code)).at(-1);
  const { id, init } = (last?.type === "VariableDeclaration" && last.declarations.at(-1)) || {};
  if (id?.type !== "Identifier" || !init) return undefined;
  const [awaiting, chain] = init.type === "AwaitExpression" ? ["await ", init.argument] : ["", init];
  return CHAINS.test(chain.type) ? `let ${id.name} = ${awaiting}${id.name}` : undefined;
}

export function toScript(code: string, declared: Declared): string {
  const script = withoutTypes(code);
  const statements = statementsOf(script);
  const edits = [
    ...statements.flatMap((statement) => rewritten(statement, script, declared)),
    ...dynamicImports(statements).map((start): Edit => [start, start + "import".length, IMPORT]),
  ];
  return edits
    .sort((a, b) => a[0] - b[0])
    .reduceRight((text, [start, end, replacement]) => {
      const lineBreaks = text.slice(start, end).replace(/[^\n]/g, "");
      return text.slice(0, start) + replacement + lineBreaks + text.slice(end);
    }, script);
}

function rewritten(node: AnyNode, script: string, declared: Declared): Edit[] {
  const { start, end } = node;
  /** What must stand before an assignment to these names, or undefined if they can be declared as they are. */
  const prelude = (names: readonly string[], kind: "let" | "var"): string | undefined => {
    for (const name of names) if (!declared.has(name)) declared.set(name, kind);
    if (names.every((name) => declared.get(name) === kind)) return undefined;
    return names.map((name) => `${declared.get(name)!} ${name}; `).join("");
  };
  switch (node.type) {
    case "ImportDeclaration": {
      const before = prelude(
        node.specifiers.map(({ local }) => local.name),
        "let",
      );
      const assignments = importAssignments(node, script);
      const isBare = node.specifiers.length === 0;
      return [
        [start, end, before === undefined && !isBare ? `let ${assignments};` : `${before ?? ""}void (${assignments});`],
      ];
    }
    case "ExportNamedDeclaration":
      if (!node.declaration) return [[start, end, ""]];
      return [[start, node.declaration.start, ""], ...rewritten(node.declaration, script, declared)];
    case "VariableDeclaration":
      return variables(
        node,
        prelude(
          node.declarations.flatMap(({ id }) => namesIn(id)),
          node.kind === "var" ? "var" : "let",
        ),
      );
    case "FunctionDeclaration":
    case "ClassDeclaration": {
      const before = prelude([node.id!.name], node.type === "ClassDeclaration" ? "let" : "var");
      if (before === undefined) return [];
      return [
        [start, start, `${before}void (${node.id!.name} = `],
        [end, end, ");"],
      ];
    }
    default:
      return [];
  }
}

function variables({ kind, start, declarations }: VariableDeclaration, prelude: string | undefined): Edit[] {
  const [keywordEnd, { end }] = [start + kind.length, declarations.at(-1)!];
  if (prelude === undefined) return kind === "const" ? [[start, keywordEnd, "let  "]] : [];
  return [
    [start, keywordEnd, `${prelude}void (`],
    [end, end, ");"],
  ];
}

function importAssignments({ source, specifiers }: ImportDeclaration, script: string): string {
  const textOf = ({ start, end }: AnyNode): string => script.slice(start, end);
  const whole = `await ${IMPORT}(${textOf(source)})`;
  const assignments = specifiers.map((one) => {
    if (one.type === "ImportNamespaceSpecifier") return `${one.local.name} = ${whole}`;
    if (one.type === "ImportDefaultSpecifier") return `${one.local.name} = (${whole}).default`;
    const name = one.imported.type === "Identifier" ? one.imported.name : one.imported.value;
    return `[${one.local.name}] = await ${IMPORT}(${textOf(source)}, ${JSON.stringify(name)})`;
  });
  return assignments.join(", ") || whole;
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((one) => namesIn(one.type === "RestElement" ? one : one.value));
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "RestElement":
      return namesIn(pattern.argument);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    default:
      return [];
  }
}

/** Where `import(…)` stands outside any function. One inside may be on its way to an executor, and is left alone. */
function dynamicImports(part: unknown): number[] {
  if (typeof part !== "object" || part === null) return [];
  const { type, start } = part as Partial<AnyNode>;
  if (type?.includes("Function")) return [];
  return [...(type === "ImportExpression" ? [start!] : []), ...Object.values(part).flatMap(dynamicImports)];
}
