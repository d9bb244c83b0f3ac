import type { AnyNode, Class, MethodDefinition, PropertyDefinition } from "acorn";
import { type Edit, HOOKS, insertAt, MARK } from "./edits.js";
import type { Tree } from "./tree.js";
import { staticPath } from "./usage.js";

/** A value that a class definition computes as it runs. The driver reads the result off the finished class. */
export type Operand =
  | { readonly kind: "base" }
  | { readonly kind: "method-key"; readonly isStatic: boolean; readonly method: string }
  | { readonly kind: "field-key"; readonly path: readonly string[] | undefined };

export interface ClassSyntax {
  readonly operands: readonly Operand[];
  /** The text of each method, getter and setter. */
  readonly methods: readonly string[];
  readonly privateNames: readonly string[];
  readonly privateFields: readonly string[];
  readonly privateStaticFields: readonly string[];
  /** Instances carry something private, so only the class itself can make one. */
  readonly brandsInstances: boolean;
}

type Member = MethodDefinition | PropertyDefinition;

export const privateNameOf = (member: AnyNode): string[] =>
  "key" in member && member.key.type === "PrivateIdentifier" ? [`#${member.key.name}`] : [];

/**
 * Rewrites a class so that defining it again runs none of the user's code: static initializers go, since their results
 * are copied, and the base class and computed keys become operands. `removals` replace code; `additions` only insert.
 */
export function analyseClass(
  definition: Class,
  tree: Tree,
  source: string,
): { syntax: ClassSyntax; removals: Edit[]; additions: Edit[] } {
  const textOf = (node: AnyNode): string => source.slice(tree.spanOf(node).start, tree.spanOf(node).end);
  const removals: Edit[] = [];
  const operands: Operand[] = [];
  const replace = (node: AnyNode, text: string): void => void removals.push({ ...tree.spanOf(node), text });
  const supply = (node: AnyNode, operand: Operand): void => replace(node, `${HOOKS}[${operands.push(operand) - 1}]`);

  if (definition.superClass) supply(definition.superClass, { kind: "base" });
  for (const member of definition.body.body) {
    if (member.type === "StaticBlock") replace(member, ";");
    else if (member.type === "PropertyDefinition" && member.static)
      replace(member, `${privateNameOf(member).map((name) => `static ${name}`)};`);
    else if (member.computed && member.type === "MethodDefinition")
      supply(member.key, { kind: "method-key", isStatic: member.static, method: textOf(member) });
    else if (member.computed) supply(member.key, { kind: "field-key", path: staticPath(member.key) });
  }

  const members = definition.body.body.filter((member) => member.type !== "StaticBlock");
  const fields = members.filter((member) => member.type === "PropertyDefinition");
  const syntax: ClassSyntax = {
    operands,
    methods: members.filter((member) => member.type === "MethodDefinition").map(textOf),
    privateNames: members.flatMap(privateNameOf),
    privateFields: fields.filter((field) => !field.static).flatMap(privateNameOf),
    privateStaticFields: fields.filter((field) => field.static).flatMap(privateNameOf),
    brandsInstances: members.some((member) => !member.static && privateNameOf(member).length > 0),
  };
  const additions = [
    ...(syntax.brandsInstances ? members.flatMap((member) => skipWhenBlank(member, definition, tree, source)) : []),
    ...(syntax.privateNames.length > 0 ? [insertAt(source.length - 1, privateAccess(syntax))] : []),
  ];
  return { syntax, removals, additions };
}

/** Lets the executor construct an instance that has its private members but has run no initializer. */
function skipWhenBlank(member: Member, definition: Class, tree: Tree, source: string): Edit[] {
  if (member.static || !member.value) return [];
  const { start, end } = tree.spanOf(member.value);
  if (member.type === "PropertyDefinition") return [insertAt(start, `${HOOKS}.blank?void 0:(`), insertAt(end, ")")];
  if (member.kind !== "constructor") return [];
  // The constructor becomes an arrow function inside a new one, so that not even its parameters are evaluated.
  const blank = `if(${HOOKS}.blank)return ${definition.superClass ? "super()" : "this"};`;
  const afterParameters = source.lastIndexOf(")", tree.spanOf(member.value.body).start) + 1;
  return [
    insertAt(start, `(...${MARK}args){${blank}return(`),
    insertAt(afterParameters, "=>"),
    insertAt(end, `)(...${MARK}args)}`),
  ];
}

function privateAccess({ privateFields, privateStaticFields }: ClassSyntax): string {
  const setter = (names: readonly string[]): string => `(o,v)=>{[${names.map((name) => `o.${name}`)}]=v}`;
  return (
    `;static{${HOOKS}.setFields=${setter(privateFields)};${HOOKS}.setStatics=${setter(privateStaticFields)};` +
    `${HOOKS}.evaluate=(${MARK}code)=>eval(${MARK}code)}`
  );
}
