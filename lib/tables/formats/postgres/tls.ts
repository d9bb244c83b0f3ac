import { createPrivateKey } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import { UsageError } from "../../../base/errors/lineal-error.js";

/** How to secure a connection. `"url"` leaves it to the `pg` package, which reads the URL. Plain data. */
export type Tls = "url" | "off" | Encrypted;

interface Encrypted {
  readonly verify: "nothing" | "issuer" | "host";
  readonly rootCertificate: string | undefined;
  readonly certificate: string | undefined;
  readonly key: string | undefined;
  readonly keyPassword: string | undefined;
}

/** Parameters that `jdbcTls` has dealt with, and that `pg` would read in its own way. */
export const TLS_PARAMETERS = ["ssl", "sslmode", "sslrootcert", "sslcert", "sslkey", "sslpassword"] as const;

/** What a `jdbc:` URL asks for, as the PostgreSQL JDBC driver reads it: the ways to try, in order. */
export function jdbcTls(parameters: URLSearchParams): Tls[] {
  const given = (name: string): string | undefined => parameters.get(name) ?? undefined;
  const encrypted = (verify: Encrypted["verify"]): Encrypted => ({
    verify: withFactory(verify, given("sslfactory")),
    rootCertificate: given("sslrootcert"),
    certificate: given("sslcert"),
    key: given("sslkey"),
    keyPassword: given("sslpassword"),
  });
  const mode = given("sslmode") ?? impliedMode(given("ssl"), parameters.has("sslrootcert"));
  switch (mode.toLowerCase()) {
    case "disable":
      return ["off"];
    case "allow":
      return ["off", encrypted("nothing")];
    case "prefer":
      return [encrypted("nothing"), "off"];
    case "require":
    case "no-verify":
      return [encrypted("nothing")];
    case "verify-ca":
      return [encrypted("issuer")];
    case "verify-full":
      return [encrypted("host")];
    default:
      throw invalid("sslmode", "disable, allow, prefer, require, verify-ca or verify-full", mode);
  }
}

/** The driver has only `ssl` to go by. Whoever names a root certificate or sets PGSSLMODE must not get less than that. */
function impliedMode(ssl: string | undefined, hasRootCertificate: boolean): string {
  if (ssl === "no-verify") return ssl;
  if (/^(true|1|)$/i.test(ssl ?? "false")) return "verify-full";
  if (!/^(false|0)$/i.test(ssl ?? "false")) throw invalid("ssl", "true or false", ssl!);
  return hasRootCertificate ? "verify-full" : process.env["PGSSLMODE"] || "prefer";
}

/** A factory is a Java class. Any but these two could only be there to verify certificates in a way of its own. */
function withFactory(verify: Encrypted["verify"], factory: string | undefined): Encrypted["verify"] {
  if (factory === undefined || factory.endsWith(".LibPQFactory")) return verify;
  return factory.endsWith(".NonValidatingFactory") ? "nothing" : "host";
}

const invalid = (name: string, expected: string, value: string): UsageError =>
  new UsageError("INVALID_OPTION", `The PostgreSQL setting "${name}" must be ${expected}, not "${value}".`);

/** Options for a `pg` client. The files are read by whichever machine connects. */
export function tlsOptions(tls: Tls): { ssl?: ConnectionOptions | false } {
  if (tls === "url") return {};
  if (tls === "off") return { ssl: false };
  const ca = tls.verify === "nothing" ? undefined : readOrDefault(tls.rootCertificate, "root.crt");
  // Anyone can get a certificate from the public authorities, so with those only the host's name proves anything.
  const anyHost = tls.verify === "issuer" && ca !== undefined;
  return {
    ssl: {
      rejectUnauthorized: tls.verify !== "nothing",
      ...(ca && { ca }),
      ...(anyHost && { checkServerIdentity: () => undefined }),
      ...clientIdentity(tls),
    },
  };
}

/** Node reads keys in PEM and PKCS #12. Those made for the JDBC driver are usually in DER. */
function clientIdentity({ certificate, key: keyPath, keyPassword: passphrase }: Encrypted): ConnectionOptions {
  const key = readOrDefault(keyPath, "postgresql.pk8");
  if (key === undefined) return {};
  if (/\.(p12|pfx)$/i.test(keyPath ?? "")) return { pfx: key, passphrase };
  const format = key.includes("-----BEGIN") ? "pem" : "der";
  return {
    cert: readOrDefault(certificate, "postgresql.crt"),
    key: createPrivateKey({ key, format, type: "pkcs8", passphrase }).export({ format: "pem", type: "pkcs8" }),
  };
}

function readOrDefault(path: string | undefined, defaultName: string): Buffer | undefined {
  if (path) return readFileSync(path);
  const { APPDATA } = process.env;
  const folder = process.platform === "win32" && APPDATA ? join(APPDATA, "postgresql") : join(homedir(), ".postgresql");
  return existsSync(join(folder, defaultName)) ? readFileSync(join(folder, defaultName)) : undefined;
}
