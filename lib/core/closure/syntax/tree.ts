import { type AnyNode, type Class, type Function as FunctionNode, parse, type Program } from "acorn";
import type { Span } from "./edits.js";

export type Definition = AnyNode & (FunctionNode | Class);

/** The syntax tree of one function or class, with links from each node to its parent. */
export class Tree {
  readonly nodes: AnyNode[] = [];
  private readonly parents = new Map<AnyNode, AnyNode>();

  private constructor(
    readonly program: Program,
    readonly definition: Definition,
    readonly isMethod: boolean,
    /** False if it uses syntax that only sloppy mode allows. */
    readonly canBeStrict: boolean,
    private readonly offset: number,
  ) {
    this.nodes.push(definition);
    for (const node of this.nodes) {
      for (const child of Object.values(node).flat()) {
        if (typeof child?.type !== "string" || this.parents.has(child)) continue;
        this.parents.set(child, node);
        this.nodes.push(child);
      }
    }
  }

  /** Parses what `Function.prototype.toString` gives: an expression, or a method without its object. */
  static of(source: string): Tree | undefined {
    const asMethod = source.replace(/^((?:async\s*)?\*?\s*)#/, "$1_");
    for (const directive of [`"use strict";`, ""]) {
      for (const isMethod of [false, true]) {
        const opening = directive + (isMethod ? "({" : "(");
        const program = tryParse(opening + (isMethod ? `${asMethod}})` : `${source})`));
        const definition = program && definitionIn(program);
        if (definition) return new Tree(program, definition, isMethod, directive !== "", opening.length);
      }
    }
    return undefined;
  }

  parentOf(node: AnyNode): AnyNode | undefined {
    return this.parents.get(node);
  }

  /** Innermost first. */
  ancestorsOf(node: AnyNode): AnyNode[] {
    const ancestors: AnyNode[] = [];
    for (let above = this.parentOf(node); above; above = this.parentOf(above)) ancestors.push(above);
    return ancestors;
  }

  /** A node's place in the function's own text. */
  spanOf(node: Span): Span {
    return { start: node.start - this.offset, end: node.end - this.offset };
  }
}

function tryParse(text: string): Program | undefined {
  try {
    return parse(text, {
      ecmaVersion: "latest",
      ranges: true,
      allowImportExportEverywhere: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    });
  } catch {
    return undefined;
  }
}

function definitionIn(program: Program): Definition | undefined {
  const statement = program.body.at(-1);
  if (statement?.type !== "ExpressionStatement") return undefined;
  const { expression } = statement;
  const member = expression.type === "ObjectExpression" ? expression.properties[0] : undefined;
  const node = member?.type === "Property" ? member.value : expression;
  return isFunction(node) || node.type === "ClassExpression" ? node : undefined;
}

export const isFunction = (node: AnyNode): node is AnyNode & FunctionNode =>
  node.type === "FunctionExpression" || node.type === "FunctionDeclaration" || node.type === "ArrowFunctionExpression";
