import { scriptUrl } from "../reflection/debugger.js";
import type { FunctionDetails } from "../reflection/inspector.js";
import { moduleAt, pathOf } from "./packages.js";

/** Whether a function was written in a package, in Lineal or in Node. Asking starts the debugger. */
export function isPackageCode({ location }: FunctionDetails): boolean {
  const url = location && scriptUrl(location.scriptId);
  return url !== undefined && (url.startsWith("node:") || moduleAt(pathOf(url)) !== undefined);
}
