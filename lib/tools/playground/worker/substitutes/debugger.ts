/** In place of V8's debugger. There are only two scripts: the program, and all that it imports. */
import { needsNode } from "../../../../base/platform/node-only.js";
import { closures } from "../program/runtime.js";

export const PROGRAM_SCRIPT = "program";
export const LIBRARY_SCRIPT = "library";

export const scriptUrl = (scriptId: string): string | undefined =>
  scriptId === LIBRARY_SCRIPT ? "node:library" : undefined;

export const loadedScripts = (): ReadonlyMap<string, string> => new Map();

export const scriptSource = (): string => needsNode("Reading a package's source");

export const assignVariable = (): void => needsNode("Copying a package's settings");

export function evaluateInside(fn: object, expression: string): { value: unknown } | undefined {
  const receiver = closures.get(fn)?.receiver;
  return expression === "this" && receiver ? { value: receiver() } : undefined;
}
