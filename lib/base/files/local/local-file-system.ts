import { rmSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { onDemand } from "../../on-demand.js";
import type { FileSystem } from "../contract.js";
import { fileFailure } from "../failures.js";
import { runPaced } from "../pacing.js";
import { LocalReader } from "./reading.js";
import { statLocal } from "./swaps.js";
import { listLocal } from "./walking.js";

const committing = onDemand<typeof import("./committing.js")>(module, "./committing.js");

export const localFileSystem: FileSystem = {
  readBytes: 64 * 1024,
  resolve(path) {
    if (/^file:\/\//i.test(path)) return resolve(fileURLToPath(path.replace(/[?#]/g, encodeURIComponent)));
    return resolve(path.replace(/^~(?=$|\/)/, homedir));
  },
  stat: (path) => runPaced(statLocal(path)),
  list: (folder, enter) => runPaced(listLocal(folder, enter)),
  async open(file) {
    const reader = new LocalReader(file);
    return { read: async (into, position) => reader.read(into, position), close: () => reader.close() };
  },
  async remove(path) {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch (error) {
      throw fileFailure("write", path, error);
    }
  },
  beginOutput: (path, mode) => committing().beginLocalOutput(path, mode),
  createOutputFile: async (staging, name) => committing().createLocalFile(staging, name),
};
