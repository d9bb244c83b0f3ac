/** Lets a task load the program's own TypeScript files, where the driver runs under tsx. */
import { createRequire } from "node:module";
import path from "node:path";
import type { Package } from "../graph.js";
import { moduleAt, packageFor, pathOf } from "./packages.js";

/** The copy of tsx that this process was started with, if any. */
export function driversTsx(): Package | undefined {
  const options = [...process.execArgv, ...(process.env["NODE_OPTIONS"]?.split(" ") ?? [])];
  for (const option of options.map((each) => each.replace(/^--[\w-]+=/, ""))) {
    if (/^tsx(?:\/|$)/.test(option)) return packageFor("tsx", path.resolve("index.js"));
    const found = moduleAt(pathOf(option));
    if (found?.kind === "package" && found.name === "tsx") return { name: found.name, root: found.root };
  }
  return undefined;
}

interface Api {
  register(): void;
}

let hasRequireHook = false;
let importHook: Promise<void> | undefined;

/** Executors start without the driver's loaders, which are slow to start. So these wait until a task loads a file. */
export function hookRequire(tsxRoot: string): void {
  if (hasRequireHook || driversTsx()) return;
  hasRequireHook = true;
  (createRequire(path.join(tsxRoot, "package.json"))("tsx/cjs/api") as Api).register();
}

/** @param importInTsx - `import()` as a file of tsx has it. Its CommonJS build of this API cannot register the hook. */
export async function hookImport(importInTsx: (specifier: string) => Promise<unknown>): Promise<void> {
  if (!driversTsx()) await (importHook ??= importInTsx("tsx/esm/api").then((api) => void (api as Api).register()));
}
