import { withoutNode } from "./node-only.js";

/** The working folder. */
export const HOME = "/home";

const { console } = globalThis as { console?: Console };

/** A stream that is no terminal. Whoever runs a program replaces `write`. */
const stream = (): { isTTY: boolean; write(text: string): boolean } => ({
  isTTY: false,
  write: (text) => (console?.log(text), true),
});

export const process = {
  argv: [],
  env: {},
  features: {},
  pid: 1,
  platform: "browser",
  /** The release whose behaviour this platform has, where releases differ. */
  versions: { node: "22.3.0" },
  moduleLoadList: [],
  stdout: stream(),
  stderr: stream(),
  cwd: (): string => HOME,
  getuid: (): number => 0,
  getBuiltinModule: (name: string): unknown => module.require(name.replace(/^(node:)?/, "node:")),
  emitWarning: (message: string): void => void process.stderr.write(`Warning: ${message}\n`),
  /** A worker has no exit to listen for, and there is no other process to signal. */
  on: (): void => undefined,
  off: (): void => undefined,
  kill: (): boolean => true,
  ...withoutNode("Ending the process", ["exit"]),
};
