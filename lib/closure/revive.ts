import path from "node:path";
import type { Ticket, Wire } from "./shipped.js";

/** Loads the ES modules that `wire` refers to, so that `revive` can be synchronous. */
export function preload(_wire: Wire): Promise<void> {
  return Promise.resolve();
}

/** Builds a fresh copy of a shipped value. `redeem` supplies the stand-in for each handle. */
export function revive<T>(wire: Wire, redeem: (ticket: Ticket) => unknown): T {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  const unpack = ([kind, body]: any): unknown => {
    if (kind === "data") return structuredClone(body);
    if (kind === "function") return (0, eval)(`(${body})`);
    if (kind === "shipped") return unpack(body.root);
    if (kind === "handle") return redeem(body);
    if (kind === "array") return body.map(unpack);
    if (kind === "remote")
      return module.require(path.join(__dirname, body.file))[body.name].factory(...(unpack(body.args.root) as []));
    return Object.fromEntries(body.map(([key, field]: [string, unknown]) => [key, unpack(field)]));
  };
  return unpack(wire["root"]) as T;
}
