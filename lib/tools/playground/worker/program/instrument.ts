/**
 * In Node, V8 tells Lineal what a function captures and where a call was made. A browser does not, so the program is made
 * to say those things itself. Its functions also count their calls.
 */
import type { AnyNode, CallExpression, Class, Function as FunctionNode, Program } from "acorn";
import { analyze, type Scope } from "eslint-scope";
import type { Node as EstreeNode, Program as EstreeProgram } from "estree";
import { inCopy, inOriginal, RUNTIME } from "./marks.js";

/** Insertions at one position go in in the order in which they are listed. */
export interface Insertion {
  readonly at: number;
  readonly code: string;
}

const isNode = (value: unknown): value is AnyNode => typeof (value as Partial<AnyNode> | null)?.type === "string";
const childrenOf = (node: AnyNode): AnyNode[] => Object.values(node).flat().filter(isNode);
const isMethod = (node: AnyNode | undefined): boolean =>
  node?.type === "MethodDefinition" || (node?.type === "Property" && (node.method || node.kind !== "init"));

/** @param commas - The positions of trailing commas. */
export function instrument(tree: Program, commas: readonly number[]): Insertion[] {
  // Acorn's nodes are ESTree's, but the two declare their types separately.
  const scopes = analyze(tree as unknown as EstreeProgram, { ecmaVersion: 2022, sourceType: "module" });
  const scopeOf = (node: AnyNode): Scope => scopes.acquire(node as unknown as EstreeNode)!;
  const insertions: Insertion[] = [];
  const insert = (at: number, code: string): void => void insertions.push({ at, code });

  /** The arguments by which the runtime learns where some functions are. */
  const whereabouts = ({ loc }: AnyNode, scope: Scope | null): string =>
    `${loc!.start.line}, ${loc!.start.column}, ${variablesAround(scope)}`;

  function visit(node: AnyNode, parent: AnyNode | undefined): void {
    const closers: (() => void)[] = [];
    const wrap = ({ start, end }: AnyNode, before: string, after: string): void => {
      insert(start, before);
      closers.unshift(() => insert(end, after));
    };

    switch (node.type) {
      case "Program":
      case "BlockStatement":
      case "StaticBlock":
        registerHoisted(node.body);
        break;
      case "SwitchCase":
        registerHoisted(node.consequent);
        break;
      case "ArrowFunctionExpression":
      case "FunctionExpression":
        if (!isMethod(parent) && !(parent?.type === "NewExpression" && parent.callee === node)) {
          const rest = `, ${whereabouts(node, scopeOf(node).upper)}, ${JSON.stringify(nameGivenBy(parent))}, () => this)`;
          wrap(node, inOriginal(`${RUNTIME}.closure(`), inOriginal(rest));
        }
        countCalls(node, wrap);
        break;
      case "FunctionDeclaration":
        countCalls(node, wrap);
        break;
      case "ObjectExpression": {
        const method = node.properties.find(isMethod);
        if (method?.type === "Property")
          wrap(
            node,
            inOriginal(`${RUNTIME}.methods(`),
            inOriginal(`, ${whereabouts(node, scopeOf(method.value).upper)})`),
          );
        break;
      }
      case "ClassDeclaration":
      case "ClassExpression": {
        const registration = `${RUNTIME}.class(this, ${whereabouts(node, scopeOf(node))}, ${privateReader(node)})`;
        insert(node.body.start + 1, inOriginal(`static { ${registration} }`));
        break;
      }
      case "CallExpression":
        closers.unshift(() => insert(node.end - 1, inOriginal(announcement(node, commas))));
        break;
      default:
    }
    for (const child of childrenOf(node)) visit(child, node);
    for (const close of closers) close();
  }

  /** A declared function can be used from the start of its block. */
  function registerHoisted(statements: readonly AnyNode[]): void {
    for (const statement of statements) {
      const node = "declaration" in statement ? statement.declaration : statement;
      if (node?.type !== "FunctionDeclaration" || !node.id) continue;
      insert(
        statements[0]!.start,
        inOriginal(`${RUNTIME}.closure(${node.id.name}, ${whereabouts(node, scopeOf(node).upper)});`),
      );
    }
  }

  function countCalls({ body, loc }: FunctionNode, wrap: (node: AnyNode, before: string, after: string) => void): void {
    const count = (end: string): string =>
      inOriginal(`${RUNTIME}.count(${loc!.start.line}, false)${end}`) +
      inCopy(`${RUNTIME}.count(${loc!.start.line}, true)${end}`);
    if (body.type === "BlockStatement") insert(body.start + 1, count(";"));
    // The parentheses keep every mark inside the function's text, which ends with its last token.
    else wrap(body, `(${count(",")}`, ")");
  }

  visit(tree, undefined);
  return insertions;
}

/** Like V8, this keeps only the variables that some inner function mentions. The innermost scope comes first. */
function variablesAround(innermost: Scope | null): string {
  const [lists, seen] = [[] as string[], new Set<string>()];
  for (let scope = innermost; scope && scope.type !== "global"; scope = scope.upper) {
    const { variables, variableScope } = scope;
    const captured = variables.filter(
      ({ name, references }) => !seen.has(name) && references.some(({ from }) => from.variableScope !== variableScope),
    );
    for (const { name } of variables) seen.add(name);
    if (captured.length > 0 || scope.type === "module")
      lists.push(`{ ${captured.map(({ name }) => `["${name}"]: () => ${name}`).join(", ")} }`);
  }
  return `[${lists.join(", ")}]`;
}

/** The name that an anonymous function would have taken, had it not been wrapped. */
function nameGivenBy(parent: AnyNode | undefined): string {
  const target = parent?.type === "VariableDeclarator" ? parent.id : parent && "key" in parent ? parent.key : undefined;
  return target?.type === "Identifier" ? target.name : "";
}

/** Only code inside a class can read its private fields. */
function privateReader({ body }: Class): string {
  const names = body.body.flatMap((member) =>
    member.type === "PropertyDefinition" && member.key.type === "PrivateIdentifier" ? `#${member.key.name}` : [],
  );
  const entries = names.map((name) => `...(${name} in it ? [["${name}", it.${name}]] : [])`);
  return names.length > 0 ? `(it) => [${entries.join(", ")}]` : "undefined";
}

/** A last argument that spreads into nothing. It is evaluated just before the call, however long the chain. */
function announcement({ callee, arguments: args, end }: CallExpression, commas: readonly number[]): string {
  const named = callee.type === "MemberExpression" ? callee.property : callee;
  const last = args.at(-1);
  const comma = last && !commas.some((at) => at >= last.end && at < end) ? ", " : "";
  const { line, column } = named.loc!.start;
  return `${comma}...${RUNTIME}.calling("${named.type === "Identifier" ? named.name : ""}", ${line}, ${column})`;
}
