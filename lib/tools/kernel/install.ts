import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileFailure } from "../../base/files/failures.js";
import { zeromq } from "./zeromq.js";

/** Where Jupyter keeps this user's data. */
function userFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Tells Jupyter how to start the kernel. Gives the folder in which it says so. */
export function installKernel(argv: readonly string[], prefix: string | undefined): string {
  zeromq(); // Better to fail here than in Jupyter's log.
  const folder = resolve(prefix === undefined ? userFolder() : join(prefix, "share", "jupyter"), "kernels", "lineal");
  const specification = {
    argv,
    display_name: "Lineal (TypeScript)",
    language: "typescript",
    interrupt_mode: process.platform === "win32" ? "message" : "signal", // Only a signal can break into a loop.
  };
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "kernel.json"), `${JSON.stringify(specification, undefined, 2)}\n`);
  } catch (cause) {
    throw fileFailure("write", folder, cause);
  }
  return folder;
}
