import { BoundedCache } from "../bounded-cache.js";
import type { FunctionShape } from "../graph.js";
import type { Callable } from "../reflection/values.js";
import { HOOKS, MARK } from "../syntax/edits.js";

/** What a rewritten class and the executor say to each other. By index, it holds the class's operands. */
export interface ClassHooks extends Array<unknown> {
  /** While true, constructing an instance runs none of the user's code. */
  blank?: boolean;
  setFields?(instance: object, values: unknown): void;
  setStatics?(constructor: object, values: unknown): void;
  /** Evaluates code inside the class body, where its `#names` are visible. */
  evaluate?(code: string): unknown;
}

/** The parts of a revived function that only the executor sees. */
export interface Instance {
  readonly setVariables: (values: readonly unknown[]) => void;
  readonly hooks: ClassHooks;
  /** For a method, the object whose prototype `super` means. */
  readonly home: object | undefined;
}

type Factory = (hooks: ClassHooks) => [Callable | { m: Callable }, Instance["setVariables"]];

const factories = new BoundedCache<Factory>(2048);
const instances = new WeakMap<object, Instance>();

/** Indirect, so that code sees only globals; and not node:vm, so that under Jest it stays in the sandbox's realm. */
const evaluateGlobally: (code: string) => unknown = eval;

/**
 * Makes a new function from shipped text, compiling it only the first time. Its captured variables are ordinary
 * lexical ones. They are set afterwards, since functions may refer to one another in a cycle.
 */
export function instantiate(shape: FunctionShape, operands: unknown[], within: object | undefined): Callable {
  const code = codeOf(shape);
  const factory = within
    ? (instanceOf(within).hooks.evaluate!(code) as Factory)
    : factories.get(code, () => evaluateGlobally(code) as Factory);
  const [made, setVariables] = factory(operands);
  const [fn, home] = typeof made === "function" ? [made, undefined] : [made.m, made];
  const name = Object.getOwnPropertyDescriptor(fn, "name")?.value;
  if (typeof name === "string" && name !== shape.name) Object.defineProperty(fn, "name", { value: shape.name });
  instances.set(fn, { setVariables, hooks: operands, home });
  return fn;
}

export const instanceOf = (fn: object): Instance => instances.get(fn)!;

/** The user's text starts the second line, which `restoreStack` relies on. */
function codeOf({ source, variables, isMethod, strict, origin }: FunctionShape): string {
  const declarations = variables.length > 0 ? `var ${variables};` : "";
  const [open, close] = isMethod ? "{}" : "()";
  return (
    `(function(${HOOKS}){${strict ? '"use strict";' : ""}${declarations}return[${open}\n${source}\n${close},` +
    `(${MARK}values)=>{[${variables}]=${MARK}values}]})\n//# sourceURL=${origin}`
  );
}

/** Gives an object a class's private members, or makes one that has them if the class extends nothing. */
export function brand(constructor: Callable, target: object): object {
  const { hooks } = instanceOf(constructor);
  const base = Object.getPrototypeOf(constructor);
  // `super()` calls whatever the class's prototype is at the time, and takes the object that it returns as `this`.
  Object.setPrototypeOf(constructor, function () {
    return target;
  });
  hooks.blank = true;
  try {
    const branded = Reflect.construct(constructor, []) as object;
    return Object.setPrototypeOf(branded, Object.getPrototypeOf(target));
  } finally {
    hooks.blank = false;
    Object.setPrototypeOf(constructor, base);
  }
}
