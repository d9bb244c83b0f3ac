import { fileSystemFor, isOnWeb } from "../../../base/files/file-system.js";

export const logFolderOf = (root: string): string => fileSystemFor(root).resolve(`${root}/_delta_log`);

export async function isDeltaTable(path: string): Promise<boolean> {
  if (isOnWeb(path)) return false;
  const system = fileSystemFor(path);
  return (await system.stat(logFolderOf(system.resolve(path)))) === "folder";
}
