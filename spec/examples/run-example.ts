import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

/** Runs an example as its comment says to, and gives what it prints. */
export async function runExample(name: string, ...args: string[]): Promise<string> {
  const command = ["--import", "tsx", `docs/examples/${name}.mts`, ...args];
  return (await promisify(execFile)(process.execPath, command, { cwd: join(__dirname, "../..") })).stdout;
}

/** The cells of the table that `show` printed, without its header. */
export const shownRows = (output: string): string[][] =>
  [...output.matchAll(/^\|(.*)\|$/gm)].slice(1).map(([, row]) => row!.split("|").map((cell) => cell.trim()));
