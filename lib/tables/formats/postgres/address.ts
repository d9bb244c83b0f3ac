import { UsageError } from "../../../base/errors/lineal-error.js";
import { count, type Decoded, flag, text } from "../options.js";
import { jdbcTls, type Tls, TLS_PARAMETERS } from "./tls.js";

/** Where a database is. Plain data. */
export interface Address {
  /** The servers to try, and for each the ways to try it. */
  readonly servers: readonly Server[];
  /** Whether to try them in a random order. */
  readonly balanced: boolean;
  /** What the server must be, from the first choice to the last. */
  readonly roles: readonly Role[];
  readonly connectSeconds: number;
  /** Hosts, ports and database, for plans and errors. */
  readonly display: string;
  /** The schemas in which to look for unqualified names, if not the server's default. */
  readonly searchPath: string | undefined;
}

interface Server {
  /** Holds the password: it goes to `pg` and nowhere else. */
  readonly url: string;
  readonly tls: readonly Tls[];
}

type Role = "any" | "primary" | "secondary";

/** The options that may also stand in the URL. */
const URL_OPTIONS = {
  user: text,
  password: text,
  ssl: text,
  sslmode: text,
  sslrootcert: text,
  sslcert: text,
  sslkey: text,
  sslpassword: text,
  sslfactory: text,
  targetServerType: text,
  loadBalanceHosts: flag,
  currentSchema: text,
  connectTimeout: count(0),
};

export const CONNECTION_OPTIONS = {
  ...URL_OPTIONS,
  url: text,
  dbtable: text,
  numPartitions: count(1),
  maxConnections: count(1),
  // Accepted so that Spark programs carry over. They tune the JDBC driver, and COPY has no use for them.
  driver: text,
  fetchsize: count(0),
  batchsize: count(1),
};

const DEFAULT_CONNECT_SECONDS = 30;

/** By the values of `targetServerType`. */
const ROLES = new Map<string, readonly Role[]>([
  ["any", ["any"]],
  ["primary", ["primary"]],
  ["master", ["primary"]],
  ["secondary", ["secondary"]],
  ["slave", ["secondary"]],
  ["preferPrimary", ["primary", "any"]],
  ["preferSecondary", ["secondary", "any"]],
  ["preferSlave", ["secondary", "any"]],
]);

/** Reads a `postgresql://` or `jdbc:postgresql:` URL. Options win over what the URL says. */
export function addressOf(options: Decoded<typeof CONNECTION_OPTIONS>): Address {
  const given = options.url?.trim() ?? "";
  const urls = urlForEachHost(given);
  const parameters = new URLSearchParams(urls[0]!.search);
  for (const [name, value] of Object.entries(options)) if (name in URL_OPTIONS) parameters.set(name, String(value));
  if (!parameters.has("application_name")) {
    parameters.set("application_name", parameters.get("ApplicationName") ?? "lineal");
  }
  const tls = /^jdbc:/i.test(given) ? takeJdbcTls(parameters) : leaveTlsToPg(parameters);
  for (const url of urls) url.search = String(parameters);
  return {
    servers: urls.map(({ href }) => ({ url: href, tls })),
    balanced: parameters.get("loadBalanceHosts")?.toLowerCase() === "true",
    roles: rolesOf(parameters.get("targetServerType") ?? "any"),
    connectSeconds: Number(parameters.get("connectTimeout") ?? DEFAULT_CONNECT_SECONDS),
    display: urls.map(({ host }) => host).join(",") + urls[0]!.pathname,
    searchPath: parameters.get("currentSchema") ?? undefined,
  };
}

function takeJdbcTls(parameters: URLSearchParams): Tls[] {
  const tls = jdbcTls(parameters);
  for (const name of TLS_PARAMETERS) parameters.delete(name);
  return tls;
}

/** `pg` takes "false" for true, and a bare `ssl` for false. */
function leaveTlsToPg(parameters: URLSearchParams): Tls[] {
  if (parameters.get("ssl") === "false") parameters.set("ssl", "0");
  if (parameters.get("ssl") === "") parameters.set("ssl", "1");
  return ["url"];
}

function rolesOf(type: string): readonly Role[] {
  const roles = ROLES.get(type);
  if (roles !== undefined) return roles;
  throw new UsageError(
    "INVALID_OPTION",
    `The PostgreSQL setting "targetServerType" must be any, primary, secondary, preferPrimary or preferSecondary, not "${type}".`,
  );
}

/** No error here repeats the URL, or keeps a cause that does: it may hold a password. */
function urlForEachHost(given: string): URL[] {
  // The JDBC driver also takes a database with no host.
  const full = given.replace(/^jdbc:postgresql:(?!\/\/)\/?/i, "postgresql://localhost/").replace(/^jdbc:/i, "");
  const parts = /^(postgres(?:ql)?:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/is.exec(full);
  if (parts === null) {
    const message = 'The option "url" must look like postgresql://host:5432/database. Only PostgreSQL is supported.';
    throw new UsageError("INVALID_URL", message);
  }
  const [, before, hosts, after] = parts;
  return hosts!.split(",").map((host) => parseUrl(before + host + after));
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A password with a bare "/", "?" or "#" ends the host early, which leaves the rest of it where it would be shown.
  const spilled =
    url && (url.hash !== "" || url.pathname.includes("@") || (url.pathname === "" && /^\?[^=]*@/.test(url.search)));
  if (url !== undefined && !spilled) return url;
  throw new UsageError(
    "INVALID_URL",
    'The PostgreSQL URL is malformed. If its password has unusual characters, give it as the option "password" instead.',
  );
}
