import { UsageError } from "../../../base/errors/lineal-error.js";
import { isHidden } from "../../../base/files/contract.js";
import { SEPARATOR } from "../../../base/files/glob.js";

/** Refuses a checkpoint whose files a reader of the folder would take for data. Both paths are absolute. */
export function requireApart(checkpoint: string, folder: string): void {
  const [inner, outer] = [checkpoint.split(SEPARATOR), folder.split(SEPARATOR)];
  if (outer.some((name, i) => name !== inner[i]) || inner.slice(outer.length).some(isHidden)) return;
  const advice = 'Put it beside that folder, or give it a name that begins with "_".';
  throw new UsageError("INVALID_PATH", `The checkpoint ${checkpoint} would be read as data of ${folder}. ${advice}`);
}
