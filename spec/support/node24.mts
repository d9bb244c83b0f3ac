import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const node24 = (): string => nodeOfVersion("24");

/** The path of a Node binary. It is installed on first use, outside node_modules so that it never shadows `node`. */
export function nodeOfVersion(version: string): string {
  if (process.versions.node.startsWith(`${version}.`)) return process.execPath;
  const name = `node-${process.platform}-${process.arch}`;
  const folder = fileURLToPath(new URL(`../../.cache/node${version}`, import.meta.url));
  const binary = join(folder, "node_modules", name, "bin", "node");
  if (!existsSync(binary)) {
    const install = [
      "install",
      "--prefix",
      folder,
      "--no-save",
      "--ignore-scripts",
      "--prefer-offline",
      `${name}@${version}`,
    ];
    execFileSync("npm", install, { stdio: ["ignore", "ignore", "inherit"] });
  }
  return binary;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(node24());
