/** Loaded before all else. Executors load Lineal's files by name, so they must still be files. */
import { UsageError } from "./errors/lineal-error.js";

if (typeof module !== "object" || typeof module.require !== "function" || !/unbundled\.js$/.test(module.filename)) {
  throw new UsageError(
    "LINEAL_BUNDLED",
    'Lineal has been bundled into this program, but its executors need its files as they were installed. Mark "lineal" ' +
      'as external: --external:lineal for esbuild, externals: ["lineal"] for webpack, external: ["lineal"] for Rollup.',
  );
}
