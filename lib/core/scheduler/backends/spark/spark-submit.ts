/** Finding and starting Spark. Whatever is missing is said at once, with what to do about it. */
import { type ChildProcess, spawn } from "node:child_process";
import { accessSync, constants, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { delimiter, dirname, join } from "node:path";
import type { Settings } from "../../../../base/config/configuration.js";
import { JobError } from "../../../../base/errors/lineal-error.js";
import { LINEAL_ROOT } from "../../../closure/modules/packages.js";

/** The compiler leaves the Python files where they are, and the package ships them there. */
const PYTHON = join(LINEAL_ROOT, "..", "lib", "core", "scheduler", "backends", "spark");
const CONNECT_TIMEOUT_MS = 5000;

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The program in `home`'s bin folder if a home is given, and otherwise on the PATH. */
function findProgram(name: string, home: string | undefined): string | undefined {
  const folders = home ? [join(home, "bin")] : (process.env["PATH"] ?? "").split(delimiter);
  return folders.map((folder) => join(folder, name)).find(isProgram);
}

export function findSparkSubmit(settings: Settings): string {
  const given = settings["cluster.sparkSubmit"];
  const found = given === undefined ? findProgram("spark-submit", process.env["SPARK_HOME"]) : [given].find(isProgram);
  if (!found) {
    throw new JobError(
      "SPARK_NOT_FOUND",
      `A cluster needs ${given ?? "spark-submit"}, which was not found. Install the cluster's version of Spark ("pip install pyspark" will do), then put it on the PATH, or set SPARK_HOME or cluster.sparkSubmit.`,
    );
  }
  if (!findProgram("java", process.env["JAVA_HOME"])) {
    throw new JobError(
      "JAVA_NOT_FOUND",
      "Spark needs Java, which was not found. Install Java 17 or 21, and put it on the PATH or set JAVA_HOME.",
    );
  }
  return found;
}

/** Spark would keep trying a standalone master for a minute. Other kinds of master are left to Spark. */
export async function checkReachable(master: string): Promise<void> {
  if (!master.startsWith("spark://")) return;
  const reach = (address: string): Promise<void> =>
    new Promise((resolve, reject) => {
      const { hostname, port } = new URL(`spark://${address}`);
      const socket = connect({
        host: hostname.replace(/^\[|\]$/g, ""),
        port: Number(port),
        timeout: CONNECT_TIMEOUT_MS,
      });
      socket.on("connect", () => (socket.destroy(), resolve())).on("error", reject);
      socket.on("timeout", () => socket.destroy(new Error("no answer")));
    });
  await Promise.any(master.slice("spark://".length).split(",").map(reach)).catch(
    ({ errors: [cause] }: AggregateError) => {
      const reason = (cause as NodeJS.ErrnoException).code ?? (cause as Error).message;
      throw new JobError(
        "MASTER_UNREACHABLE",
        `Cannot reach ${master} (${reason}). Check that the master is running, and its host and port.`,
        { cause },
      );
    },
  );
}

/** Lineal alone retries tasks and chooses among executors, so Spark must do neither. Users cannot change these. */
const REQUIRED = {
  "spark.submit.deployMode": "client",
  "spark.task.maxFailures": "1",
  "spark.task.cpus": "1",
  "spark.speculation": "false",
  "spark.locality.wait": "1000h",
  "spark.dynamicAllocation.enabled": "false",
};

export function submit(
  program: string,
  settings: Settings,
  passed: ReadonlyMap<string, string>,
  socket: string,
): ChildProcess {
  // Under YARN and Kubernetes the container must have room for the Node process beside the JVM.
  const cores = Number(passed.get("spark.executor.cores") ?? 1);
  const overhead = Math.ceil(512 + (cores * 2 * settings["executor.memory"]!) / 2 ** 20);
  const defaults = {
    "spark.log.level": "WARN",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.executor.memoryOverhead": `${overhead}m`,
  };
  const all = {
    ...defaults,
    ...Object.fromEntries(passed),
    ...REQUIRED,
    "spark.master": settings.master,
    "spark.app.name": settings["app.name"],
  };

  // Settings may hold secrets, so they go in a private file and not on the command line.
  const properties = join(dirname(socket), "spark.properties");
  writeFileSync(
    properties,
    Object.entries(all)
      .map((pair) => `${pair.map(escaped).join("=")}\n`)
      .join(""),
    { mode: 0o600 },
  );
  const args = [
    "--properties-file",
    properties,
    "--load-spark-defaults",
    "--py-files",
    join(PYTHON, "relay.py"),
    join(PYTHON, "bridge.py"),
    socket,
  ];
  // A spark-submit from pip finds its Spark through the Python beside it.
  const PATH = [dirname(program), process.env["PATH"]].join(delimiter);
  // Detached, so that Ctrl-C reaches only the driver, whose end then stops the bridge in good order.
  return spawn(program, args, {
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
    env: { ...process.env, PATH, PYTHONDONTWRITEBYTECODE: "1" },
  });
}

const escaped = (text: string): string =>
  text.replace(/[^\w.]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
