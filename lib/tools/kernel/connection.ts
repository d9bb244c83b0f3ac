/** The file in which Jupyter tells a kernel where to listen, and the key that signs each message. */
import { readFileSync } from "node:fs";
import { isLeft } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import { UsageError } from "../../base/errors/lineal-error.js";

const Connection = t.type({
  transport: t.keyof({ tcp: null, ipc: null }),
  ip: t.string,
  shell_port: t.number,
  control_port: t.number,
  iopub_port: t.number,
  stdin_port: t.number,
  hb_port: t.number,
  key: t.string,
  signature_scheme: t.keyof({ "hmac-sha256": null, "hmac-sha384": null, "hmac-sha512": null }),
});

export type Connection = t.TypeOf<typeof Connection>;

export function readConnection(file: string): Connection {
  const refusal = (problem: string, cause?: unknown): UsageError =>
    new UsageError("INVALID_CONNECTION_FILE", `The kernel cannot use the connection file ${file}: ${problem}.`, {
      cause,
    });
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(file, "utf8"));
  } catch (cause) {
    throw refusal((cause as Error).message, cause);
  }
  const decoded = Connection.decode(json);
  if (isLeft(decoded)) throw refusal(`"${decoded.left[0]!.context.at(-1)!.key}" is missing or wrong`);
  if (decoded.right.key === "") throw refusal("it has no key, so anyone who can reach the ports could run code");
  return decoded.right;
}

export const addressOf = (connection: Connection, channel: "shell" | "control" | "iopub" | "stdin" | "hb"): string =>
  `${connection.transport}://${connection.ip}${connection.transport === "tcp" ? ":" : "-"}${connection[`${channel}_port`]}`;
