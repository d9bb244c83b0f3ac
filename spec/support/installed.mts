/** The package as a newcomer gets it. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");

/** Runs a program outside any test runner, and gives its output. If it fails, the error has that output. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("VITEST")));
  try {
    return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${(error as { stdout: string }).stdout}`, { cause: error });
  }
}

/** Packs the current build, and gives the tarball's path. */
export const pack = (folder: string): string =>
  join(
    folder,
    run(ROOT, "npm", "pack", "--silent", "--ignore-scripts", "--pack-destination", folder).trim().split("\n").at(-1)!,
  );

/** A new project, with these arguments given to `npm install`. */
export function install(folder: string, ...args: string[]): string {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args);
  return folder;
}
