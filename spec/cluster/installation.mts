import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A project outside the checkout, with the packed Lineal installed. Vitest's configuration and set-up share a process. */
export const PROJECT = join(tmpdir(), `lineal-installed-${process.pid}`, "project");

/** Gives the tests that project's Lineal in place of the checkout's. */
export function resolveInstalled(id: string): string | undefined {
  if (id.startsWith("#lib/")) return join(PROJECT, "node_modules/lineal/dist", `${id.slice("#lib/".length)}.js`);
  return /^lineal($|\/)/.test(id) ? createRequire(join(PROJECT, "package.json")).resolve(id) : undefined;
}
