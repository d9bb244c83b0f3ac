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

let isRegistered = false;

/** Executors start without the driver's loaders, which are slow to start. So this waits until a task loads a file. */
export function registerTsx(root: string): void {
  if (isRegistered || driversTsx()) return;
  isRegistered = true;
  const load = createRequire(path.join(root, "package.json"));
  for (const api of ["tsx/cjs/api", "tsx/esm/api"]) (load(api) as { register(): void }).register();
}
