/* eslint-disable @typescript-eslint/no-require-imports */
import type { Closure } from "./cases.ts";

/** What only CommonJS can do. */
export const commonjs: Record<string, () => Closure> = {
  "require and __dirname": () => async (n) => [await require("cjs-kit").double(n), require("node:os").EOL, __dirname],
};
