/** What the code that `instrument.ts` adds to a program calls, and what it has told so far. */
import { proxies } from "../../../../base/platform/types.js";
import { ownFunctions } from "../../../../core/closure/reflection/values.js";
import { RUNTIME, textOfCopy } from "./marks.js";

/** The variables of one scope, each as a function that reads it. */
export type Variables = Readonly<Record<string, () => unknown>>;

export interface Closure {
  readonly line: number;
  readonly column: number;
  /** Innermost first. The last is the program's own. */
  readonly scopes: readonly Variables[];
  readonly receiver?: (() => unknown) | undefined;
}

type PrivateReader = (value: object) => [name: string, value: unknown][];

/** Every function that the program has made. */
export const closures = new WeakMap<object, Closure>();
export const bindings = new WeakMap<object, [target: unknown, receiver: unknown, args: unknown[]]>();
/** One for each class that has private fields, base classes first. */
export const privateReaders: PrivateReader[] = [];
/** Functions that tasks find by their position here. */
export const kept: unknown[] = [];

let position: { readonly line: number; readonly column: number } | undefined;

/** Where the driver last made a call. */
export const currentSite = (): string | undefined => position && `program.ts:${position.line}:${position.column + 1}`;
export const currentLine = (): number | undefined => position?.line;

export function lineOf(site: string | undefined): number | undefined {
  const line = /program\.ts:(\d+)/.exec(site ?? "")?.[1];
  return line === undefined ? undefined : Number(line);
}

export interface ProgramListener {
  /** The driver is about to call a function of this name. */
  beforeCall(name: string): void;
  /** One of the program's functions has been called: the original, or a copy that Lineal has made. */
  countCall(line: number, isCopy: boolean): void;
}

export function installRuntime(listener: ProgramListener): void {
  const methods = (owner: object, line: number, column: number, scopes: Variables[]): object => {
    for (const [, method] of ownFunctions(owner))
      if (!closures.has(method) && isProgramText(method)) closures.set(method, { line, column, scopes });
    return owner;
  };
  const runtime = {
    kept,
    methods,
    count: listener.countCall,
    calling(name: string, line: number, column: number): [] {
      listener.beforeCall(name);
      position = { line, column };
      return [];
    },
    closure(fn: () => unknown, line: number, column: number, scopes: Variables[], name = "", receiver?: () => unknown) {
      closures.set(fn, { line, column, scopes, receiver });
      return fn.name === "" ? Object.defineProperty(fn, "name", { value: name }) : fn;
    },
    class(type: { prototype: object }, line: number, column: number, scopes: Variables[], reader?: PrivateReader) {
      closures.set(type, { line, column, scopes });
      for (const owner of [type, type.prototype]) methods(owner, line, column, scopes);
      if (reader) privateReaders.push(reader);
    },
  };
  Object.defineProperty(globalThis, RUNTIME, { value: runtime });
  watchBuiltIns();
}

const { bind, toString } = Function.prototype;

/** An object of the program's may hold a library's functions beside its own methods. */
const isProgramText = (fn: object): boolean => toString.call(fn).includes(RUNTIME);

/** Has functions give the text of their copies, and remembers what proxies and bound functions wrap. */
function watchBuiltIns(): void {
  Object.assign(Function.prototype, {
    toString(this: () => unknown): string {
      return textOfCopy(toString.call(this));
    },
    bind(this: () => unknown, receiver: unknown, ...args: unknown[]): unknown {
      const bound = bind.call(this, receiver, ...args) as object;
      bindings.set(bound, [this, receiver, args]);
      return bound;
    },
  });
  globalThis.Proxy = new Proxy(Proxy, {
    construct(Original, [target, handler]: [object, object]): object {
      const proxy = new Original(target, handler);
      proxies.set(proxy, [target, handler]);
      return proxy;
    },
  });
}
