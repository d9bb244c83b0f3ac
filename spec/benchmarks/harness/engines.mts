/** How each engine is set up and started. */
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { pythonTools } from "../../cluster/python.mts";
import { THREADS } from "./protocol.mts";

export interface Command {
  readonly argv: readonly [string, ...string[]];
  readonly env?: Readonly<Record<string, string>>;
  /** What to type at it first. */
  readonly input?: string;
}

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const PEERS = join(ROOT, "peers");
const SPARK_OPTIONS = [
  ...["--master", `local[${THREADS}]`, "--driver-memory", "8g"],
  ...[
    "spark.driver.host=127.0.0.1",
    "spark.ui.enabled=false",
    "spark.ui.showConsoleProgress=false",
    "spark.serializer=org.apache.spark.serializer.KryoSerializer",
    `spark.sql.shuffle.partitions=${THREADS * 2}`,
    "spark.driver.extraJavaOptions=-XX:+UseParallelGC",
  ].flatMap((setting) => ["--conf", setting]),
];

export const engines = {
  lineal: { title: "Lineal", command: () => onNode("lineal/main.mts") },
  "lineal-1": { title: "Lineal, one thread", command: () => onNode("lineal/main.mts", "1") },
  node: { title: "Node", command: () => onNode("peers/plain-node.mts") },
  pyspark: { title: "PySpark", command: () => onPython("spark.py") },
  scala: {
    title: "Scala Spark",
    command: () => ({ ...onSpark("spark-shell", ...SPARK_OPTIONS), input: `:load ${join(PEERS, "spark.scala")}\n` }),
  },
  spark: { title: "Spark", command: () => onPython("spark.py") },
  sail: { title: "Sail", command: onSail },
  duckdb: { title: "DuckDB", command: () => onPeerPackage("peers/duckdb.mts") },
  polars: { title: "Polars", command: () => onPeerPackage("peers/polars.mts") },
  arquero: { title: "arquero", command: () => onPeerPackage("peers/arquero.mts") },
  psql: { title: "psql", command: () => (versionOf("psql"), onNode("peers/psql.mts")) },
} satisfies Record<string, { title: string; command(): Command }>;

export type EngineName = keyof typeof engines;

/** Compiles a script first, so that no loader adds to its time or memory. */
export function onNode(script: string, ...args: string[]): Command {
  const outfile = join(ROOT, dirname(script), ".cache", basename(script).replace(/ts$/, "js"));
  const format = script.endsWith(".cts") ? "cjs" : "esm";
  buildSync({
    entryPoints: [join(ROOT, script)],
    outfile,
    format,
    bundle: true,
    packages: "external",
    platform: "node",
  });
  return { argv: [process.execPath, outfile, ...args] };
}

export const onPython = (script: string): Command => onSpark("python", join(PEERS, script));

function onSpark(program: string, ...args: string[]): Command {
  const bin = pythonTools();
  const env = {
    PATH: `${bin}:${process.env["PATH"]}`,
    PYSPARK_PYTHON: join(bin, "python"),
    PYSPARK_SUBMIT_ARGS: [...SPARK_OPTIONS, "pyspark-shell"].join(" "),
    SPARK_LOCAL_IP: "127.0.0.1",
  };
  return { argv: [join(bin, program), ...args], env };
}

/** A program from peers/requirements.txt. These have an environment of their own, as Sail's client replaces PySpark. */
export const peerTool = (name: string): string =>
  join(pythonTools(join(ROOT, "../../.cache/benchmarks/venv"), join(PEERS, "requirements.txt")), name);

function onSail(): Command {
  const threads = String(THREADS);
  const env = { SAIL_EXECUTION__DEFAULT_PARALLELISM: threads, TOKIO_WORKER_THREADS: threads, RUST_LOG: "error" };
  return { argv: [peerTool("python"), join(PEERS, "sail.py")], env };
}

function onPeerPackage(script: string): Command {
  const [manifest, stamp] = [join(PEERS, "package.json"), join(PEERS, "node_modules", "installed.json")];
  const wanted = readFileSync(manifest, "utf8");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    // On Node 20, npm leaves out the binary of Polars unless it is asked for by name.
    const system = `${process.platform}-${process.arch}${{ linux: "-gnu", win32: "-msvc" }[process.platform as string] ?? ""}`;
    const binary = `nodejs-polars-${system}@${peerVersions()["nodejs-polars"]}`;
    const flags = ["--no-save", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"];
    execFileSync("npm", ["install", "--prefix", PEERS, ...flags, binary], { stdio: ["ignore", 2, 2] });
    copyFileSync(manifest, stamp);
  }
  return { ...onNode(script), env: { POLARS_MAX_THREADS: String(THREADS), NODE_OPTIONS: "--expose-gc" } };
}

export const peerVersions = (): Record<string, string> =>
  (JSON.parse(readFileSync(join(PEERS, "package.json"), "utf8")) as { dependencies: Record<string, string> })
    .dependencies;

export function versionOf(program: string): string {
  const { stdout, error } = spawnSync(program, ["--version"], { encoding: "utf8" });
  if (error) throw new Error(`${program} is not on the PATH. Install it, or choose other engines with --engines.`);
  return /\d+(\.\d+)+/.exec(stdout)![0];
}
