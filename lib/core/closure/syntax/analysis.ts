import type { AnyNode, Identifier } from "acorn";
import { analyze } from "eslint-scope";
import { BoundedCache } from "../bounded-cache.js";
import { analyseClass, type ClassSyntax, privateNameOf } from "./class-syntax.js";
import { contains, type Edit, marked, type Span } from "./edits.js";
import { type Effect, effectsOf, type MentionsOf } from "./effects.js";
import { cacheVariables, type LocalMention } from "./lazy-cache.js";
import { isFunction, Tree } from "./tree.js";
import { isCallee, noUsage, recordUsage, staticKey, type Usage } from "./usage.js";

/** A name that a function uses and does not declare. */
export interface FreeVariable {
  readonly usage: Usage;
  readonly mentions: Mention[];
  readonly effects: Effect[];
  assigned: boolean;
}

export interface Mention extends Span {
  readonly position: "shorthand" | "callee" | "other";
  /** The key, if the mention is `name.key`. */
  readonly member: string | undefined;
}

/** All that shipping needs to know from a function's text. */
export interface Analysis {
  readonly form: "function" | "arrow" | "method" | "class";
  readonly source: string;
  /** Turn `source` into an expression that can stand alone. */
  readonly edits: readonly Edit[];
  /** The place in `source` that V8 reports as the function's location. */
  readonly anchor: number;
  readonly canBeStrict: boolean;
  readonly variables: ReadonlyMap<string, FreeVariable>;
  /** If the function only ever assigns in order to fill a cache, the variables that tell whether it is filled. */
  readonly caches: readonly string[];
  /** What it does with `this`, if anything. */
  readonly receiver: Usage | undefined;
  readonly receiverEffects: readonly Effect[];
  /** What it does with each argument, where the parameter is a plain name. */
  readonly parameterEffects: readonly (readonly Effect[] | undefined)[];
  readonly usesSuper: boolean;
  readonly usesImport: boolean;
  /** The `#names` that it uses, of a class around it. */
  readonly privateNames: readonly string[];
  /** The literal arguments of `require` and `import()`. */
  readonly specifiers: readonly string[];
  readonly classSyntax: ClassSyntax | undefined;
}

const analyses = new BoundedCache<Analysis | undefined>(4096);

/** Gives undefined for text that is not valid outside the place where it was written. */
export const analyse = (source: string): Analysis | undefined => analyses.get(source, () => analyseAfresh(source));

/** Istanbul's counters live on the driver, and counts made elsewhere would reach no report. */
const COVERAGE_COUNTER = /\bcov_\w+\(\)\.[sfb](?:\[\d+\])+\+\+/g;

function analyseAfresh(original: string): Analysis | undefined {
  const source = original.replace(COVERAGE_COUNTER, (counter) => "0".padEnd(counter.length));
  const tree = Tree.of(source);
  if (!tree) return undefined;
  const { definition } = tree;
  const form = formOf(tree);
  const ofClass = isFunction(definition) ? undefined : analyseClass(definition, tree, original);
  const removals = ofClass?.removals ?? [];
  const isKept = (node: Span): boolean => !removals.some((removal) => contains(removal, tree.spanOf(node)));
  const nodes = tree.nodes.filter(isKept);

  const { free, writes, locals } = resolveNames(tree);
  const own = nodes.filter((node) => isReceiver(node) && form !== "class" && belongsToDefinition(node, tree));
  const mentionsOf = mentionsAmong(locals);
  const effects = (mention: AnyNode): Effect[] => effectsOf(mention, tree, mentionsOf);
  const parameters = (isFunction(definition) ? definition.params : []).map((parameter) =>
    parameter.type === "Identifier" ? mentionsOf(parameter).flatMap(effects) : undefined,
  );
  const imports = nodes.filter(isImport);
  const rename = (word: string) => (node: AnyNode) => {
    const { start } = tree.spanOf(node);
    return { start, end: start + word.length, text: marked(word) };
  };
  return {
    form,
    source,
    edits: [
      ...removals,
      ...(ofClass?.additions ?? []),
      ...headEdits(tree, writes),
      ...imports.map(rename("import")),
      ...(form === "arrow" ? own.filter((node) => node.type === "ThisExpression").map(rename("this")) : []),
    ],
    anchor: anchorOf(tree, source),
    canBeStrict: tree.canBeStrict,
    variables: variablesOf(free.filter(isKept), writes, tree, effects),
    caches: form === "class" ? [] : cacheVariables(writes, locals, tree),
    receiver: own.length > 0 ? receiverUsage(own, tree) : undefined,
    receiverEffects: own.flatMap(effects),
    parameterEffects: parameters,
    usesSuper: own.some((node) => node.type === "Super"),
    usesImport: imports.length > 0,
    privateNames: nodes.flatMap((node) => outerPrivateName(node, tree)),
    specifiers: nodes.flatMap(specifierOf),
    classSyntax: ofClass?.syntax,
  };
}

function formOf({ definition, isMethod }: Tree): Analysis["form"] {
  if (isMethod) return "method";
  if (definition.type === "ArrowFunctionExpression") return "arrow";
  return isFunction(definition) ? "function" : "class";
}

function resolveNames(tree: Tree): { free: Identifier[]; writes: Identifier[]; locals: LocalMention[] } {
  // acorn and eslint-scope describe the same ESTree nodes with separate types, hence the casts.
  const { scopes } = analyze(tree.program as never, { ecmaVersion: 2025, optimistic: true, fallback: "iteration" });
  const references = scopes.flatMap((scope) => scope.references);
  // A function declaration that assigns to its own name means the variable outside.
  const self = references.find((use) => use.isWrite() && use.resolved?.identifiers[0] === tree.definition.id)?.resolved;
  const outer = references.filter((use) => !use.resolved || use.resolved === self);
  return {
    free: [...new Set(outer.map((use) => use.identifier as Identifier))],
    writes: outer.filter((use) => use.isWrite()).map((use) => use.identifier as Identifier),
    locals: references.flatMap(({ identifier, resolved }) =>
      (resolved?.identifiers ?? []).map((declaration) => ({ mention: identifier, declaration }) as LocalMention),
    ),
  };
}

function mentionsAmong(locals: readonly LocalMention[]): MentionsOf {
  const mentions = new Map<AnyNode, AnyNode[]>(locals.map(({ declaration }) => [declaration, []]));
  for (const { mention, declaration } of locals) if (mention !== declaration) mentions.get(declaration)!.push(mention);
  return (declaration) => mentions.get(declaration) ?? [];
}

function variablesOf(
  free: Identifier[],
  writes: Identifier[],
  tree: Tree,
  effects: (mention: AnyNode) => Effect[],
): Map<string, FreeVariable> {
  const variables = new Map<string, FreeVariable>();
  for (const node of free) {
    const variable = variables.get(node.name) ?? { usage: noUsage(), mentions: [], effects: [], assigned: false };
    variables.set(node.name, variable);
    variable.assigned ||= writes.includes(node);
    recordUsage(variable.usage, node, tree);
    variable.effects.push(...effects(node));
    const parent = tree.parentOf(node);
    const property = parent?.type === "AssignmentPattern" && parent.left === node ? tree.parentOf(parent) : parent;
    const isShorthand = property?.type === "Property" && property.shorthand;
    variable.mentions.push({
      ...tree.spanOf(node),
      position: isShorthand ? "shorthand" : isCallee(node, parent) ? "callee" : "other",
      member: parent?.type === "MemberExpression" && parent.object === node ? staticKey(parent) : undefined,
    });
  }
  return variables;
}

/** A method gets the fixed key `m`, whatever it was called. A function that reassigns its own name loses it. */
function headEdits(tree: Tree, writes: readonly Identifier[]): Edit[] {
  const { definition } = tree;
  if (!isFunction(definition)) return [];
  if (tree.isMethod) {
    const text = `${definition.async ? "async " : ""}${definition.generator ? "*" : ""}m`;
    return [{ start: 0, end: tree.spanOf(definition).start, text }];
  }
  const { id } = definition;
  return id && writes.some((write) => write.name === id.name) ? [{ ...tree.spanOf(id), text: "" }] : [];
}

function anchorOf(tree: Tree, source: string): number {
  const { definition } = tree;
  if (definition.type === "ArrowFunctionExpression") return 0;
  if (isFunction(definition)) return source.indexOf("(", tree.spanOf(definition).start);
  const constructor = definition.body.body.find((member) => "kind" in member && member.kind === "constructor");
  return constructor?.type === "MethodDefinition" ? tree.spanOf(constructor.value).start : 0;
}

const isReceiver = (node: AnyNode): boolean => node.type === "ThisExpression" || node.type === "Super";

const isImport = (node: AnyNode): boolean =>
  node.type === "ImportExpression" || (node.type === "MetaProperty" && node.meta.name === "import");

/** False if an inner function or class gives `this` a meaning of its own. */
const belongsToDefinition = (node: AnyNode, tree: Tree): boolean =>
  !tree
    .ancestorsOf(node)
    .some(
      (above) =>
        (isFunction(above) && above.type !== "ArrowFunctionExpression" && above !== tree.definition) ||
        (above.type === "PropertyDefinition" && !contains(above.key, node)) ||
        above.type === "StaticBlock",
    );

function receiverUsage(mentions: readonly AnyNode[], tree: Tree): Usage {
  const usage = noUsage();
  for (const mention of mentions) {
    if (mention.type === "Super") usage.whole = true;
    else recordUsage(usage, mention, tree);
  }
  return usage;
}

function outerPrivateName(node: AnyNode, tree: Tree): string[] {
  if (node.type !== "PrivateIdentifier") return [];
  const name = `#${node.name}`;
  const declares = (above: AnyNode): boolean =>
    above.type === "ClassBody" && above.body.flatMap(privateNameOf).includes(name);
  return tree.ancestorsOf(node).some(declares) ? [] : [name];
}

function specifierOf(node: AnyNode): string[] {
  const isRequire =
    node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "require";
  const argument = node.type === "ImportExpression" ? node.source : isRequire ? node.arguments[0] : undefined;
  return argument?.type === "Literal" && typeof argument.value === "string" ? [argument.value] : [];
}
