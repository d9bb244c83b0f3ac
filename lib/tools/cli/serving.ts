/** What the commands that serve the UI share. */
import { spawn } from "node:child_process";
import { CommandLineError } from "./command.js";

export const SERVING_OPTIONS = { port: { type: "string" }, "no-open": { type: "boolean" } } as const;

export const SERVING_HELP = `      --port port     Where to serve: 4040, or the next free one
      --no-open       Print the address, and leave the browser alone
  -h, --help          Print this`;

export function portOf(given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  if (/^\d+$/.test(given) && Number(given) < 2 ** 16) return Number(given);
  throw new CommandLineError(`--port takes a number from 0 to 65535, not "${given}".`);
}

/** Prints the address, and for someone at a terminal, opens it. */
export function announce(what: string, url: string, options: { "no-open"?: boolean | undefined }): void {
  process.stdout.write(`${what} is at ${url}\nPress Ctrl-C to end.\n`);
  if (options["no-open"] || !process.stdout.isTTY) return;
  const opener = process.platform === "darwin" ? "open" : process.platform === "win32" ? "explorer" : "xdg-open";
  spawn(opener, [url], { stdio: "ignore", detached: true })
    .on("error", () => undefined) // With no browser to open, the printed address will do.
    .unref();
}
