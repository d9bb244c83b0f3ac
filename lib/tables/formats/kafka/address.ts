/** Where a Kafka cluster is and how to log in, from the options that Spark passes on to Kafka's Java client. */
import { readFileSync } from "node:fs";
import { count, type Decoded, oneOf, type Options, text } from "../options.js";

export const CONNECTION_OPTIONS = {
  "kafka.bootstrap.servers": text,
  "kafka.client.id": text,
  "kafka.default.api.timeout.ms": count(1),
  "kafka.security.protocol": oneOf("PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"),
  "kafka.sasl.mechanism": oneOf("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"),
  "kafka.sasl.jaas.config": text,
  "kafka.ssl.truststore.type": oneOf("PEM"),
  "kafka.ssl.truststore.location": text,
};

type Given = Decoded<typeof CONNECTION_OPTIONS>;

/** Plain data. */
export interface Address {
  /** The servers as they were given, for messages. */
  readonly display: string;
  readonly servers: readonly { readonly host: string; readonly port: number }[];
  readonly clientId: string;
  /** For how long a request is tried again. */
  readonly patienceMs: number;
  readonly tls: { readonly ca?: string } | undefined;
  readonly sasl: Login | undefined;
}

interface Login {
  readonly mechanism: NonNullable<Given["kafka.sasl.mechanism"]>;
  readonly username: string;
  readonly password: string;
}

export function addressOf(given: Given, options: Options): Address {
  const display = given["kafka.bootstrap.servers"] ?? "";
  const servers = display.split(",").map((server) => {
    const [, bracketed, plain, port] = /^(?:\w+:\/\/)?(?:\[(.+)\]|([\w.-]+)):(\d{1,5})$/.exec(server.trim()) ?? [];
    if (port !== undefined && Number(port) < 2 ** 16) return { host: (bracketed ?? plain)!, port: Number(port) };
    throw options.invalid("kafka.bootstrap.servers", 'must list brokers, as in "one:9092,two:9092"');
  });
  const protocol = given["kafka.security.protocol"] ?? "PLAINTEXT";
  for (const part of ["SSL", "SASL"].filter((each) => !protocol.includes(each))) {
    const unused = Object.keys(given).find((name) => name.startsWith(`kafka.${part.toLowerCase()}.`));
    if (unused) throw options.invalid(unused, `needs a "kafka.security.protocol" with ${part} in it`);
  }
  return {
    display,
    servers,
    clientId: given["kafka.client.id"] ?? "lineal",
    patienceMs: given["kafka.default.api.timeout.ms"] ?? 60_000,
    tls: protocol.includes("SSL") ? trustOf(given["kafka.ssl.truststore.location"], options) : undefined,
    sasl: protocol.includes("SASL") ? loginOf(given, options) : undefined,
  };
}

function trustOf(location: string | undefined, options: Options): NonNullable<Address["tls"]> {
  if (location === undefined) return {};
  let problem = "it has none";
  try {
    const ca = readFileSync(location, "utf8");
    if (ca.includes("-----BEGIN CERTIFICATE-----")) return { ca };
  } catch (error) {
    problem = (error as Error).message;
  }
  throw options.invalid("kafka.ssl.truststore.location", `must name a PEM file of certificates (${problem})`);
}

function loginOf(given: Given, options: Options): Login {
  const mechanism = given["kafka.sasl.mechanism"];
  if (mechanism === undefined) throw options.invalid("kafka.sasl.mechanism", "must be set when the protocol is SASL");
  const entries = (given["kafka.sasl.jaas.config"] ?? "").matchAll(/(\w+)\s*=\s*(["'])((?:\\.|(?!\2)[^\\])*)\2/g);
  const { username, password } = Object.fromEntries(
    Array.from(entries, ([, name, , value]) => [name!, value!.replace(/\\(.)/g, "$1")]),
  );
  if (username !== undefined && password !== undefined) return { mechanism, username, password };
  throw options.invalid("kafka.sasl.jaas.config", 'must hold username="…" and password="…"');
}
