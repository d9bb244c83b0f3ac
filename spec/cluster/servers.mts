/** A real Spark standalone cluster and an S3 server, all on 127.0.0.1. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, openSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pythonTools } from "./python.mts";

const HOST = "127.0.0.1";
export const BUCKET = "lineal-test";

/** Several JVMs share few cores, and live too briefly for the optimizing compiler or the verifier to pay. */
export const QUICK_JVM =
  "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";

export interface Servers {
  readonly master: string;
  /** The master's page of workers, as JSON. */
  readonly statusUrl: string;
  readonly folder: string;
  /** What a driver needs in its environment. */
  readonly env: Record<string, string>;
  stop(): Promise<void>;
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

async function until(what: string, ready: () => Promise<boolean>): Promise<void> {
  for (let tries = 0; !(await ready().catch(() => false)); tries++) {
    if (tries === 480) throw new Error(`${what} did not start within two minutes.`);
    await sleep(250);
  }
}

/** Each application unpacks thousands of files on each worker, which takes minutes in all on a slow disk. */
function quickFolder(): string {
  const memory = "/dev/shm";
  const { bavail = 0, bsize = 0 } = existsSync(memory) ? statfsSync(memory) : {};
  return bavail * bsize > 8 * 2 ** 30 ? memory : tmpdir();
}

export async function startServers(): Promise<Servers> {
  const bin = pythonTools();
  const folder = mkdtempSync(join(quickFolder(), "lineal-cluster-"));
  const [port, statusPort, s3Port, ...workerPorts] = await freePorts(5);
  const SPARK_HOME = execFileSync(join(bin, "python"), [join(bin, "find_spark_home.py")], { encoding: "utf8" }).trim();
  const env = {
    SPARK_HOME,
    SPARK_LOCAL_IP: HOST,
    PYSPARK_PYTHON: join(bin, "python"),
    PATH: [bin, process.env["PATH"]].join(delimiter),
    SPARK_DAEMON_JAVA_OPTS: QUICK_JVM,
    AWS_ENDPOINT_URL: `http://${HOST}:${s3Port}`,
    AWS_ENDPOINT_URL_S3: `http://${HOST}:${s3Port}`,
    AWS_ACCESS_KEY_ID: "dummy",
    AWS_SECRET_ACCESS_KEY: "dummy",
    AWS_REGION: "us-east-1",
    AWS_CONFIG_FILE: join(folder, "no-config"),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, "no-credentials"),
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  };

  const children: ChildProcess[] = [];
  let stopping = false;
  /** Each server leads a process group, and has a folder with its `log` and `pid`. One that is killed comes back. */
  const start = (name: string, program: string, ...args: string[]): void => {
    const cwd = join(folder, name);
    mkdirSync(cwd, { recursive: true });
    const log = openSync(join(cwd, "log"), "a");
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, ...env, SPARK_LOCAL_DIRS: cwd },
      stdio: ["ignore", log, log],
      detached: true,
    });
    children.push(child);
    writeFileSync(join(cwd, "pid"), String(child.pid));
    child.on("exit", (_, signal) => signal === "SIGKILL" && !stopping && start(name, program, ...args));
  };
  const killAll = (): ChildProcess[] => {
    stopping = true;
    const running = children.filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null);
    for (const { pid } of running) process.kill(-pid!, "SIGKILL");
    return running;
  };
  const stop = async (): Promise<void> => {
    await Promise.all(killAll().map((child) => once(child, "exit")));
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  };

  // Their process groups keep Ctrl-C from reaching them.
  process.once("exit", killAll);

  try {
    const [master, statusUrl] = [`spark://${HOST}:${port}`, `http://${HOST}:${statusPort}/json/`];
    const sparkClass = join(SPARK_HOME, "bin", "spark-class");
    start("s3", join(bin, "moto_server"), "--host", HOST, "--port", `${s3Port}`);
    start(
      "master",
      sparkClass,
      "org.apache.spark.deploy.master.Master",
      "--host",
      HOST,
      "--port",
      `${port}`,
      "--webui-port",
      `${statusPort}`,
    );
    const status = async (): Promise<{ aliveworkers: number }> =>
      (await fetch(statusUrl)).json() as Promise<{ aliveworkers: number }>;
    await until("The master", async () => (await status()).aliveworkers === 0);
    // Each worker offers several cores, so that several applications can have one executor on it at once.
    workerPorts.forEach((webPort, i) =>
      start(
        `worker-${i}`,
        sparkClass,
        "org.apache.spark.deploy.worker.Worker",
        "--host",
        HOST,
        "--webui-port",
        `${webPort}`,
        "--cores",
        "4",
        "--memory",
        "8g",
        "--work-dir",
        join(folder, `worker-${i}`, "work"),
        master,
      ),
    );
    await until("The workers", async () => (await status()).aliveworkers === 2);
    await until("The S3 server", async () => (await fetch(`${env.AWS_ENDPOINT_URL}/${BUCKET}`, { method: "PUT" })).ok);
    return { master, statusUrl, folder, env, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** One core on each of the two workers. */
export const TWO_EXECUTORS = { "spark.cores.max": 2, "spark.executor.cores": 1, "spark.driver.host": HOST };
