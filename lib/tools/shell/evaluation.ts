/** Runs cells through V8's own console mode, which has top-level await and lets a name be declared again. */
import type { Runtime } from "node:inspector";
import { Session as Inspector } from "node:inspector/promises";
import { type Declared, toScript } from "./cell.js";

const inspector = new Inspector();
inspector.connect();

const HANDOVER = Symbol.for("lineal.shell.value");
const declared: Declared = new Map();
let cells = 0;

/** The value itself, of which the inspector gave only a description. It is boxed, so that a promise stays one. */
async function fetched({ objectId, value, unserializableValue }: Runtime.RemoteObject): Promise<[unknown]> {
  const { result: global } = await inspector.post("Runtime.evaluate", { expression: "globalThis" });
  await inspector.post("Runtime.callFunctionOn", {
    objectId: global.objectId,
    functionDeclaration: `function (value) { this[Symbol.for("${HANDOVER.description}")] = value; }`,
    arguments: [{ objectId, value, unserializableValue }],
  });
  const found: unknown = Reflect.get(globalThis, HANDOVER);
  Reflect.deleteProperty(globalThis, HANDOVER);
  return [found];
}

/** Runs TypeScript in the global scope, and gives the value of its last expression, awaited. */
export async function evaluate(code: string, number: number = ++cells): Promise<unknown> {
  const objectGroup = `cell-${number}`;
  const request: Runtime.EvaluateParameterType = {
    expression: `${toScript(code, declared)}\n//# sourceURL=${objectGroup}`,
    awaitPromise: true,
    objectGroup,
  };
  Object.assign(request, { replMode: true }); // The protocol has it, though Node's types do not.
  const { result, exceptionDetails } = await inspector.post("Runtime.evaluate", request);
  const [outcome] = await fetched(exceptionDetails?.exception ?? result);
  await inspector.post("Runtime.releaseObjectGroup", { objectGroup });
  if (exceptionDetails) throw outcome;
  return outcome;
}

/** The value of an expression, if V8 can tell that working it out changes nothing. */
export async function peek(expression: string): Promise<[unknown] | undefined> {
  const request: Runtime.EvaluateParameterType = { expression, silent: true, objectGroup: "peek" };
  Object.assign(request, { throwOnSideEffect: true, timeout: 200 });
  const reply = await inspector.post("Runtime.evaluate", request).catch(() => undefined);
  const found = reply && !reply.exceptionDetails ? await fetched(reply.result) : undefined;
  await inspector.post("Runtime.releaseObjectGroup", { objectGroup: "peek" });
  return found;
}

/** The names that cells have declared. */
export const declaredNames = (): string[] => [...declared.keys()];
