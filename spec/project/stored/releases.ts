import { readdirSync } from "node:fs";
import { join } from "node:path";

/** The name and the folder of each release whose files write.mts has kept. */
export const RELEASES = readdirSync(__dirname, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => [name, join(__dirname, name)] as const);
