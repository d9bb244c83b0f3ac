/** Checks that what a browser loads needs no more of Node than the platform has, so that a gap fails the build and not a lesson. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { nodeOnlyFeature } from "../../../base/platform/node-only.js";
import { follow } from "../../../core/closure/reflection/values.js";
import { type CompiledFile, ROOT, SUBSTITUTES, type Use } from "./modules.js";

const load = (path: string): unknown => createRequire(__filename)(join(ROOT, "dist", path));

/** Uses that a browser never reaches, since something before them fails and is caught. */
const UNREACHED = ["base/files/beacon.js node:net"];

export function gapsIn(files: readonly CompiledFile[]): string[] {
  const { BUILT_INS } = load("base/platform/built-ins.js") as typeof import("../../../base/platform/built-ins.js");
  const lacking = (module: unknown, { members }: Use): string[] =>
    members.filter((member) => {
      const path = member.split(".");
      return !(path.pop()! in Object(follow(module, path)));
    });

  const gapsOf = (path: string, use: Use): string[] => {
    const { target, isOnDemand } = use;
    if (UNREACHED.includes(`${path} ${target}`)) return [];
    if (target.startsWith("node:")) {
      const module = BUILT_INS[target.slice("node:".length)];
      const names = module ? lacking(module, use).map((member) => `${member} of ${target}`) : [target];
      const advice = "Add it to lib/base/platform/built-ins.ts, or list the file in lib/base/platform/node-only.ts.";
      return names.map((name) => `uses ${name}, which a browser lacks. ${advice}`);
    }
    const substitute = SUBSTITUTES[target];
    if (substitute)
      return lacking(load(substitute), use).map(
        (name) =>
          `uses ${name} of ${sourceOf(target)}. Add it to ${sourceOf(substitute)}, which a browser loads instead.`,
      );
    if (isOnDemand || !nodeOnlyFeature(target)) return [];
    return [
      `imports ${sourceOf(target)}, which a browser does without. Load it with onDemand, or change the list in lib/base/platform/node-only.ts.`,
    ];
  };
  return files.flatMap(({ path, uses }) =>
    uses.flatMap((use) => gapsOf(path, use)).map((gap) => `${sourceOf(path)} ${gap}`),
  );
}

const sourceOf = (path: string): string => `lib/${path.replace(/\.js$/, ".ts")}`;
