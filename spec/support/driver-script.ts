import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { ownFolder } from "./backends";

export interface DriverOptions {
  readonly settings: Record<string, string | number>;
  /** The Node program, and its own arguments. */
  readonly node?: readonly string[];
}

/** Runs `body` in a process of its own, with a `session` whose scratch folder lies in `folder`. */
export function startDriver(body: string, { settings, node = [process.execPath] }: DriverOptions) {
  const folder = ownFolder();
  const script = `
    const session = Object.entries(${JSON.stringify({ "local.dir": folder, ...settings })})
      .reduce((builder, [key, value]) => builder.config(key, value), require("lineal").Session.builder())
      .create();
    (async () => { ${body} })();`;
  // With no core dumps, since some of these crash on purpose.
  const child = spawn("sh", ["-c", 'ulimit -c 0; exec "$@"', "sh", ...node, "-e", script], { detached: true });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  /** Settles when the driver has ended, and so has every process that shares its output. */
  const ended = once(child, "close").then(([code, signal]) => ({ code, signal, ...output }));
  return { child, folder, output, ended };
}
