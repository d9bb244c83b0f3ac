/** Jupyter's messages, as they cross a socket: who they are for, a signature, and four parts of JSON. */
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import * as t from "io-ts";
import type { Connection } from "./connection.js";

export const PROTOCOL_VERSION = "5.3";
const DELIMITER = Buffer.from("<IDS|MSG>");
/** How many signatures are remembered, to refuse a message that someone has recorded and sent again. */
const REMEMBERED = 1 << 16;

const Header = t.type({ msg_type: t.string });

export interface Message {
  readonly identities: readonly (Buffer | string)[];
  readonly header: t.TypeOf<typeof Header>;
  readonly content: Readonly<Record<string, unknown>>;
}

export class Wire {
  readonly #session = randomUUID();
  readonly #seen = new Set<string>();

  constructor(private readonly connection: Connection) {}

  /** Gives nothing for a message that is not from a holder of the key, or that has come before. */
  decode(frames: readonly Buffer[]): Message | undefined {
    const at = frames.findIndex((frame) => frame.equals(DELIMITER));
    const [signature, ...parts] = frames.slice(at + 1, at + 6);
    if (at < 0 || !signature || parts.length < 4) return undefined;
    const expected = this.#sign(parts);
    const isSigned = signature.length === expected.length && timingSafeEqual(signature, Buffer.from(expected));
    if (!isSigned || this.#seen.has(expected)) return undefined;
    if (this.#seen.add(expected).size > REMEMBERED) this.#seen.delete(this.#seen.values().next().value!);
    const [header, , , content] = parts.map(parsed);
    return Header.is(header) && t.UnknownRecord.is(content)
      ? { identities: frames.slice(0, at), header, content }
      : undefined;
  }

  encode(identities: Message["identities"], type: string, parent: object, content: object): (Buffer | string)[] {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.#session,
      username: "lineal",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    // Half of a surrogate pair would be valid JSON, but Jupyter cannot pass it on.
    const wellFormed = (_: string, value: unknown): unknown =>
      typeof value === "string" ? Buffer.from(value).toString() : value;
    const parts = [header, parent, {}, content].map((part) => JSON.stringify(part, wellFormed));
    return [...identities, DELIMITER, this.#sign(parts), ...parts];
  }

  #sign(parts: readonly (Buffer | string)[]): string {
    const { signature_scheme: scheme, key } = this.connection;
    return parts.reduce((hmac, part) => hmac.update(part), createHmac(scheme.slice("hmac-".length), key)).digest("hex");
  }
}

function parsed(part: Buffer): unknown {
  try {
    return JSON.parse(part.toString());
  } catch {
    return undefined;
  }
}
