import type { Reference } from "../graph.js";
import { scriptUrl } from "../reflection/debugger.js";
import type { FunctionDetails } from "../reflection/inspector.js";
import { type Callable, ownValue } from "../reflection/values.js";
import { rememberReference } from "./exports-index.js";

/** Recognises a global class such as `FormData`. The index leaves those out, since reading one loads a part of Node. */
export function lazyGlobalReference(fn: Callable, { location }: FunctionDetails): Reference | undefined {
  const name = String(ownValue(fn, "name"));
  const isNodes = name in globalThis && location && scriptUrl(location.scriptId)?.startsWith("node:");
  if (!isNodes || Reflect.get(globalThis, name) !== fn) return undefined;
  const reference = { module: { kind: "global" }, path: [name] } as const;
  rememberReference(fn, reference);
  rememberReference(ownValue(fn, "prototype"), { ...reference, path: [name, "prototype"] });
  return reference;
}
