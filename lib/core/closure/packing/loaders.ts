import { createRequire } from "node:module";
import path from "node:path";
import type { LoaderShape, PackageModule, Slot } from "../graph.js";
import { importedEntry } from "../modules/es-entries.js";
import { moduleAt, packageFor, pathOf } from "../modules/packages.js";
import { driversTsx } from "../modules/typescript.js";
import { scriptUrl } from "../reflection/debugger.js";
import type { FunctionDetails } from "../reflection/inspector.js";
import { follow } from "../reflection/values.js";
import type { Analysis } from "../syntax/analysis.js";
import type { Packer } from "./packer.js";

interface Code {
  readonly analysis: Analysis;
  readonly details: FunctionDetails;
}

/** If a variable holds `require`, or Vitest's replacement for `import()`, the slot of the executor's stand-in. */
export function packLoader(packer: Packer, code: Code, name: string, value: unknown): Slot {
  if (name === "__vite_ssr_dynamic_import__") return packImport(packer, code);
  if (typeof value !== "function" || typeof follow(value, ["resolve", "paths"]) !== "function") return undefined;
  const [folder = "."] = (value as NodeJS.Require).resolve.paths("./") ?? [];
  return loaderSlot(packer, code, "require", path.resolve(folder, "index.js"));
}

export function packImport(packer: Packer, code: Code): Slot {
  const url = code.details.location && scriptUrl(code.details.location.scriptId);
  return loaderSlot(packer, code, "import", path.resolve(pathOf(url ?? "index.js")));
}

function loaderSlot(packer: Packer, { analysis }: Code, kind: LoaderShape["kind"], from: string): Slot {
  const packages = analysis.specifiers.flatMap((specifier) => packageFor(specifier, from) ?? []);
  for (const found of packages) packer.need({ kind: "package", ...found });
  // What the driver has loaded too, it may have configured.
  const loaded = [
    ...analysis.specifiers.map((specifier) => requiredModule(specifier, from)),
    ...(kind === "import" ? packages.map(({ root }) => importedEntry(root)) : []),
  ];
  for (const found of loaded) if (found) packer.need(found);
  return packer.add({ kind, from, packages, tsx: driversTsx(), slots: [] });
}

function requiredModule(specifier: string, from: string): PackageModule | undefined {
  try {
    const file = createRequire(from).resolve(specifier);
    const found = file in require.cache ? moduleAt(file) : undefined;
    return found?.kind === "package" ? found : undefined;
  } catch {
    // What cannot be required has not been.
    return undefined;
  }
}
