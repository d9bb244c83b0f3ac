// Zod's constructors come out of one factory, so when Zod is loaded as ES modules nothing shows which file exports
// them, and they would be copied to executors with most of Zod behind them. This tells the packer where they are.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { rememberReference } from "../../../../core/closure/modules/exports-index.js";
import { moduleAt, pathOf } from "../../../../core/closure/modules/packages.js";
import { scriptUrl } from "../../../../core/closure/reflection/debugger.js";
import { inspectFunction } from "../../../../core/closure/reflection/inspector.js";
import type { Callable } from "../../../../core/closure/reflection/values.js";

const FILES = ["core/schemas", "core/checks", "classic/schemas", "classic/iso", "mini/schemas", "mini/iso"];

const examined = new WeakSet<Callable>();

/** A constructor that is not found still travels, only more slowly. */
export function locateConstructor(make: Callable): void {
  if (examined.has(make)) return;
  examined.add(make);
  const { location } = inspectFunction(make, false);
  const factory = location && scriptUrl(location.scriptId);
  if (!factory?.startsWith("file:") || !factory.endsWith("/core/core.js")) return;
  const file = FILES.map((name) => join(pathOf(factory), "../..", `${name}.js`)).find(
    (path) => existsSync(path) && readFileSync(path, "utf8").includes(`export const ${make.name} =`),
  );
  const found = file === undefined ? undefined : moduleAt(file);
  if (found?.kind !== "package") return;
  const module = { ...found, esm: true };
  rememberReference(make, { module, path: [make.name] });
  rememberReference(make.prototype, { module, path: [make.name, "prototype"] });
}
