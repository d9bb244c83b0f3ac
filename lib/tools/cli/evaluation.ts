// The shell evaluates through V8's own console mode, which has top-level await and lets a name be declared again.
import type { Runtime } from "node:inspector";
import { Session as Inspector } from "node:inspector/promises";
import { parse } from "acorn";

const inspector = new Inspector();
inspector.connect();

const HANDOVER = Symbol.for("lineal.shell.value");

/** At a prompt, braces round everything are meant as an object and not as a block. */
const disambiguated = (code: string): string => (/^\s*\{\s*["'\w]+\s*:.*\}\s*$/s.test(code) ? `(${code})` : code);

/** Whether more lines could still make this valid. */
export function isUnfinished(code: string): boolean {
  try {
    parse(disambiguated(code), { ecmaVersion: "latest", allowAwaitOutsideFunction: true });
    return false;
  } catch (error) {
    const { pos, message } = error as SyntaxError & { pos: number }; // All that acorn throws.
    return pos >= code.trimEnd().length || /^Unterminated (template|comment)/.test(message);
  }
}

/** The value itself, of which the inspector gave only a description. */
async function fetched({ objectId, value, unserializableValue }: Runtime.RemoteObject): Promise<unknown> {
  const { result: global } = await inspector.post("Runtime.evaluate", { expression: "globalThis" });
  await inspector.post("Runtime.callFunctionOn", {
    objectId: global.objectId,
    functionDeclaration: `function (value) { this[Symbol.for("${HANDOVER.description}")] = value; }`,
    arguments: [{ objectId, value, unserializableValue }],
  });
  const found: unknown = Reflect.get(globalThis, HANDOVER);
  Reflect.deleteProperty(globalThis, HANDOVER);
  return found;
}

/** Runs code in the global scope, and gives the value of its last expression, awaited. */
export async function evaluate(code: string): Promise<unknown> {
  const request: Runtime.EvaluateParameterType = {
    expression: disambiguated(code),
    awaitPromise: true,
    objectGroup: "shell",
  };
  Object.assign(request, { replMode: true }); // The protocol has it, though Node's types do not.
  const { result, exceptionDetails } = await inspector.post("Runtime.evaluate", request);
  try {
    if (exceptionDetails) throw await fetched(exceptionDetails.exception ?? result);
    return await fetched(result);
  } finally {
    await inspector.post("Runtime.releaseObjectGroup", { objectGroup: "shell" });
  }
}
