import { UsageError } from "../../../base/errors/lineal-error.js";
import { count, type Decoded, text } from "../options.js";

/** Where a database is. Plain data. */
export interface Address {
  /** Holds the password: it goes to `pg` and nowhere else. */
  readonly url: string;
  /** Host, port and database, for plans and errors. */
  readonly display: string;
  /** The schemas in which to look for unqualified names, if not the server's default. */
  readonly searchPath: string | undefined;
}

export const CONNECTION_OPTIONS = {
  url: text,
  dbtable: text,
  user: text,
  password: text,
  ssl: text,
  sslmode: text,
  sslrootcert: text,
  sslcert: text,
  sslkey: text,
  currentSchema: text,
  connectTimeout: count(0),
  numPartitions: count(1),
  maxConnections: count(1),
  // Accepted so that Spark programs carry over. They tune the JDBC driver, and COPY has no use for them.
  driver: text,
  fetchsize: count(0),
  batchsize: count(1),
};

const PASSED_ON = [
  "user",
  "password",
  "ssl",
  "sslmode",
  "sslrootcert",
  "sslcert",
  "sslkey",
  "currentSchema",
  "connectTimeout",
] as const;

/** Reads a `postgresql://` or `jdbc:postgresql://` URL. Options win over what the URL says. */
export function addressOf(options: Decoded<typeof CONNECTION_OPTIONS>): Address {
  const url = parseUrl(options.url);
  const parameters = url.searchParams;
  for (const name of PASSED_ON) if (options[name] !== undefined) parameters.set(name, String(options[name]));
  if (parameters.get("ssl") === "false") parameters.set("ssl", "0");
  if (!parameters.has("application_name"))
    parameters.set("application_name", parameters.get("ApplicationName") ?? "lineal");
  return { url: url.href, display: url.host + url.pathname, searchPath: parameters.get("currentSchema") ?? undefined };
}

/** No error here repeats the URL, or keeps a cause that does: it may hold a password. */
function parseUrl(given: string | undefined): URL {
  const text = given?.trim().replace(/^jdbc:/i, "") ?? "";
  if (!/^postgres(ql)?:\/\//i.test(text)) {
    const message = 'The option "url" must look like postgresql://host:5432/database. Only PostgreSQL is supported.';
    throw new UsageError("INVALID_URL", message);
  }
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
