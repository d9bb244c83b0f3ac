import type { Debugger, Runtime, Session } from "node:inspector";
import { ClosureError } from "../../../base/errors/lineal-error.js";
import { builtinModule, mainGlobal } from "./realm.js";
import { type Callable, constructorOf, isCapitalised, isClassSyntax, ownValue } from "./values.js";

/** One level of the variables around a function. V8 keeps only those that some inner function mentions. */
export interface Scope {
  /** "Module", "Block", "Script", "Closure" or "Closure (name)". */
  readonly description: string;
  readonly object: Readonly<Record<string, unknown>>;
}

export interface FunctionDetails {
  readonly location: Debugger.Location | undefined;
  /** Innermost first, without the global object. */
  readonly scopes: readonly Scope[];
}

interface Properties {
  readonly internalProperties?: readonly Runtime.InternalPropertyDescriptor[];
  readonly privateProperties?: readonly Runtime.InternalPropertyDescriptor[];
}

const OBJECT_GROUP = "lineal";

/**
 * A session with this thread's own inspector. It opens no port, and every request is answered before `post` returns.
 * The protocol knows objects only by id, so real values cross in both directions through `tray`.
 */
class Inspector {
  readonly session: Session = new (builtinModule("node:inspector").Session)();
  private readonly tray: { value?: unknown } = {};
  private readonly trayId: string;

  constructor() {
    this.session.connect();
    this.trayId = this.exposing(this.tray, (expression) => this.evaluate(expression).objectId!);
  }

  post<R>(method: string, params: object = {}): R {
    let outcome: { error: Error | null; result: unknown } | undefined;
    this.session.post(method, params, (error, result) => (outcome = { error, result }));
    if (outcome?.error) throw outcome.error;
    return outcome?.result as R;
  }

  evaluate(expression: string): Runtime.RemoteObject {
    return this.post<Runtime.EvaluateReturnType>("Runtime.evaluate", { expression, silent: true }).result;
  }

  /** Makes `value` the result of a global expression while `use` runs. */
  exposing<R>(value: unknown, use: (expression: string) => R): R {
    const key = Symbol.for("lineal.inspected");
    // Under Jest the two differ, and an expression sees the one of the code in which it is evaluated.
    const globals = [mainGlobal, globalThis];
    for (const global of globals) Reflect.set(global, key, value);
    try {
      return use(`globalThis[Symbol.for("lineal.inspected")]`);
    } finally {
      for (const global of globals) Reflect.deleteProperty(global, key);
    }
  }

  /** Gives `use` the id of `value`. Afterwards the inspector holds nothing that was looked at. */
  holding<R>(value: object, use: (objectId: string) => R): R {
    return this.passing(value, ({ objectId }) => use(objectId!));
  }

  properties<R>(value: object, use: (properties: Properties) => R): R {
    return this.holding(value, (objectId) =>
      use(this.post("Runtime.getProperties", { objectId, ownProperties: true, nonIndexedPropertiesOnly: true })),
    );
  }

  /** Gives a value in the form that the protocol takes as an argument. */
  passing<R>(value: unknown, use: (argument: Runtime.CallArgument) => R): R {
    this.tray.value = value;
    try {
      const { objectId, unserializableValue, value: plain } = this.onTray("function () { return this.value }");
      return use({ objectId, unserializableValue, value: plain });
    } finally {
      this.tray.value = undefined;
      this.post("Runtime.releaseObjectGroup", { objectGroup: OBJECT_GROUP });
    }
  }

  /** The real values behind descriptions of them. Call it inside `holding`. */
  fetch(remotes: readonly (Runtime.RemoteObject | undefined)[]): unknown[] {
    const args = remotes.map((remote) => ({
      objectId: remote?.objectId,
      unserializableValue: remote?.unserializableValue,
      value: remote?.value,
    }));
    this.onTray("function (...values) { this.value = values }", args);
    return this.tray.value as unknown[];
  }

  private onTray(functionDeclaration: string, args: Runtime.CallArgument[] = []): Runtime.RemoteObject {
    const call = { objectId: this.trayId, functionDeclaration, arguments: args, objectGroup: OBJECT_GROUP };
    return this.post<Runtime.CallFunctionOnReturnType>("Runtime.callFunctionOn", call).result;
  }
}

let connected: Inspector | undefined;

export function inspector(): Inspector {
  try {
    return (connected ??= new Inspector());
  } catch (cause) {
    throw new ClosureError(
      "INSPECTOR_UNAVAILABLE",
      "Lineal reads the variables that a function captures through node:inspector, which this process cannot use. " +
        "Run a standard build of Node, without the permission model.",
      { cause },
    );
  }
}

const internal = (properties: Properties, name: string): Runtime.RemoteObject | undefined =>
  properties.internalProperties?.find((property) => property.name === name)?.value;

/** Where a function was written and, if asked, the present values of the variables around it. */
export function inspectFunction(fn: Callable, withScopes: boolean): FunctionDetails {
  return inspector().properties(fn, (properties) => {
    const location = internal(properties, "[[FunctionLocation]]")?.value;
    const [scopes] = withScopes ? inspector().fetch([internal(properties, "[[Scopes]]")]) : [];
    const all = Array.from((scopes ?? []) as ArrayLike<Scope>);
    return { location, scopes: all.filter((scope) => scope.description !== "Global") };
  });
}

/** Reads internal slots such as `[[BoundThis]]`. One that the value lacks reads as undefined. */
export function internalSlots(value: object, names: readonly string[]): unknown[] {
  return inspector().properties(value, (found) => inspector().fetch(names.map((name) => internal(found, name))));
}

/** The keys of a WeakMap or WeakSet that are classes or their prototypes. */
export function classKeysOf(collection: object): object[] {
  const [entries] = internalSlots(collection, ["[[Entries]]"]) as [ArrayLike<{ key?: unknown; value: unknown }>?];
  const isClass = (key: Callable): boolean => isClassSyntax(key) || isCapitalised(String(ownValue(key, "name")));
  return Array.from(entries ?? [], (entry) => entry.key ?? entry.value).filter((key): key is object =>
    typeof key === "function" ? isClass(key as Callable) : typeof key === "object" && !!constructorOf(key!),
  );
}

/** An object's `#private` fields, those of its base class first. */
export function privateFields(value: object): [name: string, value: unknown][] {
  return inspector().properties(value, ({ privateProperties = [] }) => {
    const values = inspector().fetch(privateProperties.map((property) => property.value));
    return privateProperties.map(({ name }, index) => [name, values[index]]);
  });
}

/** What `readVariable` gives for a `let` or `const` whose declaration has not run. Node 20 gives undefined instead. */
export const UNINITIALIZED = Symbol("uninitialized");

export function readVariable(scope: Scope, name: string): unknown {
  try {
    return scope.object[name];
  } catch {
    return UNINITIALIZED;
  }
}
