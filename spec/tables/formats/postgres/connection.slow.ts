import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { addressOf } from "#lib/tables/formats/postgres/address";
import { failure, useDatabase } from "./database.js";

const folder = mkdtempSync("/tmp/lineal-tls-");
const file = (name: string) => join(folder, name);
afterAll(() => rmSync(folder, { recursive: true }));
const openssl = (command: string) => execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "pipe" });
for (const name of ["localhost", "certified"]) {
  openssl(
    `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`,
  );
}
openssl("pkcs8 -topk8 -in certified.key -outform DER -out certified.pk8 -passout pass:secret");
openssl("pkcs12 -export -in certified.crt -inkey certified.key -out certified.p12 -passout pass:secret");
writeFileSync(
  file("hba"),
  [
    "hostssl all certified all cert",
    "hostnossl all secure all reject",
    "hostssl all plain all reject",
    "host all all all scram-sha-256",
  ].join("\n"),
);
chmodSync(folder, 0o755);
if (process.getuid?.() === 0) chownSync(file("localhost.key"), 65534, 65534); // The server's user.

const { server, session, contents, tables } = await useDatabase({
  ssl: "on",
  ssl_cert_file: file("localhost.crt"),
  ssl_key_file: file("localhost.key"),
  ssl_ca_file: file("certified.crt"),
  hba_file: file("hba"),
});
await server.query(
  "CREATE ROLE certified LOGIN; CREATE ROLE secure LOGIN PASSWORD 'p'; CREATE ROLE plain LOGIN PASSWORD 'p'",
);
const port = Number(new URL(server.url).port);

/** Passes connections on to the server. `intercept` sees what a client sends, and returns true to take over. */
async function startProxy(intercept: (data: Buffer, client: Socket, upstream: Socket) => boolean) {
  const sockets: Socket[] = [];
  const proxy = createServer((client) => {
    const upstream = connect(port, "127.0.0.1");
    for (const socket of [client, upstream]) sockets.push(socket.on("error", () => undefined).setNoDelay());
    upstream.pipe(client);
    client.on("data", (data) => intercept(data, client, upstream) || upstream.write(data));
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: `127.0.0.1:${(proxy.address() as AddressInfo).port}`, refuseMore: () => void proxy.close() };
}

describe("TLS", () => {
  async function usesTls(url: string, options: Record<string, string> = server.credentials) {
    const query = "(SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()) q";
    return (await (await session.read.jdbc(url, query, options)).first())["ssl"];
  }
  const jdbc = (parameters: string, host = "localhost") => `jdbc:postgresql://${host}:${port}/postgres?${parameters}`;
  const root = `sslrootcert=${file("localhost.crt")}`;

  test.each([
    ["", true],
    ["ssl=false", true],
    ["sslmode=disable", false],
    ["ssl&sslmode=disable", false],
    ["sslmode=allow", false],
    ["sslmode=require", true],
    ["ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory", true],
  ])("?%s: %s", async (parameters, expected) => expect(await usesTls(jdbc(parameters))).toBe(expected));

  test.each([
    "ssl",
    "ssl=true",
    "sslmode=verify-ca",
    "sslmode=verify-full",
    "sslmode=require&sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory",
  ])("?%s verifies the certificate", async (parameters) => {
    await expect(usesTls(jdbc(parameters))).rejects.toMatchObject(
      failure("CONNECTION_FAILED", /self-signed.*"sslrootcert"/),
    );
    expect(await usesTls(jdbc(`${parameters}&${root}`))).toBe(true);
  });

  test("only verify-ca passes over the host's name", async () => {
    expect(await usesTls(jdbc(`sslmode=verify-ca&${root}`, "127.0.0.1"))).toBe(true);
    for (const parameters of [`ssl&${root}`, root]) {
      await expect(usesTls(jdbc(parameters, "127.0.0.1"))).rejects.toThrow(/does not match.*connect by a host name/);
    }
  });

  test("PGSSLMODE and the default root certificate apply", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("PGSSLMODE", "verify-full").stubEnv("HOME", folder);
    await expect(usesTls(jdbc(""))).rejects.toThrow("self-signed");
    mkdirSync(file(".postgresql"));
    writeFileSync(file(".postgresql/root.crt"), readFileSync(file("localhost.crt")));
    expect(await usesTls(jdbc(""))).toBe(true);
  });

  test("prefer and allow take the other way if they must, and require does not", async () => {
    expect(await usesTls(jdbc("sslmode=allow"), { user: "secure", password: "p" })).toBe(true);
    expect(await usesTls(jdbc(""), { user: "plain", password: "p" })).toBe(false);
    const { host } = await startProxy(
      (data, client) => data.length === 8 && data.readInt32BE(4) === 80877103 && client.write("N"),
    );
    expect(await usesTls(`jdbc:postgresql://${host}/postgres`)).toBe(false);
    await expect(usesTls(`jdbc:postgresql://${host}/postgres?sslmode=require`)).rejects.toThrow("does not support SSL");
  });

  test.each(["key", "pk8", "p12"])("a client's key may be a .%s file", async (extension) => {
    const identity = { sslcert: file("certified.crt"), sslkey: file(`certified.${extension}`), sslpassword: "secret" };
    expect(await usesTls(jdbc("sslmode=require"), { user: "certified", ...identity })).toBe(true);
  });

  test("a postgresql:// URL is read as the pg package reads it", async () => {
    expect(await usesTls(server.url)).toBe(false);
    await expect(usesTls(`${server.url}?ssl`)).rejects.toThrow("self-signed");
  });

  test.each(["sslmode=requir", "ssl=yes", "targetServerType=main"])("?%s is refused", (parameters) =>
    expect(usesTls(jdbc(parameters))).rejects.toMatchObject({ code: "INVALID_OPTION" }),
  );
});

describe("several hosts", () => {
  const append = (hosts: string, parameters = "") =>
    session
      .sql("SELECT id FROM range(2)")
      .write.mode("append")
      .jdbc(`jdbc:postgresql://${hosts}/postgres?${parameters}`, "t", server.credentials);

  test("are tried until one answers and has the role", async () => {
    const broken = await startProxy((_, client) => Boolean(client.destroy()));
    const hosts = `${broken.host},127.0.0.1:${port}`;
    await append(hosts);
    await append(hosts, "targetServerType=primary&loadBalanceHosts=true");
    await append(hosts, "targetServerType=preferSecondary");
    await expect(append(hosts, "targetServerType=secondary")).rejects.toMatchObject(
      failure("CONNECTION_FAILED", "not a secondary"),
    );
    expect(await contents()).toHaveLength(6);
  });

  test.each([
    ["jdbc:postgresql:shop?user=a", "localhost/shop"],
    ["jdbc:postgresql:/", "localhost/"],
    ["jdbc:postgresql://[::1]:5740,b/shop", "[::1]:5740,b/shop"],
    ["postgresql://ada:x,y@a:1,b:2/shop", "a:1,b:2/shop"],
  ])("%s is %s", (url, display) => expect(addressOf({ url }).display).toBe(display));
});

describe("a COMMIT that gets no answer", () => {
  type Fault = (commit: Buffer, client: Socket, upstream: Socket, refuseMore: () => void) => void;

  async function appendWith(fault: Fault) {
    await server.query("CREATE TABLE t (id bigint)");
    let publisher: Socket | undefined;
    const proxy = await startProxy((data, client, upstream) => {
      if (data.includes("txid_current")) publisher = client;
      if (client !== publisher || !data.includes("COMMIT\0")) return false;
      upstream.unpipe(client).resume();
      fault(data, client, upstream, proxy.refuseMore);
      return true;
    });
    await session
      .sql("SELECT id FROM range(2)")
      .write.mode("append")
      .jdbc(`postgresql://${proxy.host}/postgres`, "t", server.credentials);
  }

  test.each<[string, Fault]>([
    ["is cut", (commit, client, upstream) => upstream.write(commit, () => client.destroy())],
    ["goes silent", (commit, _, upstream) => upstream.write(commit)],
  ])("succeeds if it happened, and the connection %s", async (_, fault) => {
    await appendWith(fault);
    expect([await contents(), await tables()]).toEqual([["(0)", "(1)"], ["t"]]);
  });

  test("fails if it never arrived, and leaves no lock", async () => {
    await expect(appendWith((_, client) => client.destroy())).rejects.toMatchObject(
      failure("DATABASE_FAILED", "unchanged"),
    );
    expect([await contents(), await tables()]).toEqual([[], ["t"]]);
  });

  test("says so if the server cannot be asked", async () => {
    const error = await appendWith((commit, client, upstream, refuseMore) => {
      refuseMore();
      upstream.write(commit, () => client.destroy());
    }).catch((error) => error);
    expect(error.code).toBe("COMMIT_UNKNOWN");
    expect(await server.query(/SELECT txid_status\(\d+\)/.exec(error.message)![0])).toEqual([
      { txid_status: "committed" },
    ]);
  });
});
