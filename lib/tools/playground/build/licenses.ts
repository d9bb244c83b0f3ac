import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "./modules.js";

/** The page holds copies of packages, so it carries their licences, and Lineal's own. */
export function licensesOf(inputs: readonly string[]): string {
  const folders = inputs.flatMap(
    (input) => /^(?:\(disabled\):)?(.*node_modules\/(?:@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? [],
  );
  return [ROOT, ...[...new Set(folders)].sort().map((folder) => resolve(ROOT, folder))].map(noticeOf).join("\n\n");
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), "utf8");
  const { name, version, license } = JSON.parse(read("package.json")) as Record<string, string>;
  const texts = readdirSync(folder)
    .filter((file) => /^licen[sc]e/i.test(file))
    .map(read);
  return [`${name} ${version} (${license})`, ...texts].join("\n\n").trim();
}
