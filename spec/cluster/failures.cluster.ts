/** Whatever is missing or does not match ends the first action with an error that says what to do. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Session } from "lineal";
import { afterEach, describe, expect, it, vi } from "vitest";
import { ownFolder, ownSession } from "../support/backends.js";
import { run } from "../support/installed.mts";
import { cluster, eventually, masterStatus, SETTINGS } from "./cluster.js";
import { freePorts } from "./servers.mts";

afterEach(() => vi.unstubAllEnvs());

const expectFailure = (
  settings: Record<string, string | number>,
  code: string,
  words: string,
  master = cluster.master,
) =>
  expect(ownSession(master, settings).range(0, 1, 1, 1).count()).rejects.toMatchObject({
    code,
    message: expect.stringContaining(words),
  });

function program(script: string): string {
  const path = join(ownFolder(), "program");
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return path;
}

describe("on the driver", () => {
  it("no store", () =>
    expect(() => Session.builder().master(cluster.master).create()).toThrow("needs the setting cluster.store"));

  it("a bucket that does not exist", () =>
    expectFailure({ "cluster.store": "s3://no-such-bucket/x" }, "READ_FAILED", "NoSuchBucket"));

  it("no Spark", () => {
    vi.stubEnv("SPARK_HOME", ownFolder());
    return expectFailure({}, "SPARK_NOT_FOUND", "pip install pyspark");
  });

  it("no Java", () => {
    vi.stubEnv("JAVA_HOME", ownFolder());
    return expectFailure({}, "JAVA_NOT_FOUND", "Install Java");
  });

  it("a master that is not there", async () => {
    await expectFailure({}, "MASTER_UNREACHABLE", "ECONNREFUSED", `spark://127.0.0.1:${(await freePorts(1))[0]}`);
  });

  it("a spark-submit that is too old", () =>
    expectFailure(
      { "cluster.sparkSubmit": program('echo "Error: Unrecognized option: $3" >&2; exit 1') },
      "SPARK_ENDED",
      "needs Spark 4",
    ));

  it("no executor in time", () =>
    expectFailure(
      { "cluster.sparkSubmit": program("exec sleep 300"), "cluster.executorWait": "1s" },
      "NO_EXECUTORS",
      "free cores and memory",
    ));

  it.each(["yarn", "k8s://https://127.0.0.1:1"])(
    "the master %s and Spark's own settings reach spark-submit",
    (master) =>
      expectFailure(
        { "spark.yarn.queue": "night", "cluster.sparkSubmit": program('grep -E "master|queue" "$2" | tr "\\n" " "') },
        "SPARK_ENDED",
        `spark.yarn.queue=night spark.master=${master.slice(0, 3)}`,
        master,
      ),
  );
});

describe("on a worker", () => {
  it("no Node", () =>
    expectFailure(
      { "cluster.node": "no-such-node", "spark.cores.max": 1 },
      "WORKER_UNFIT",
      "Install Node on every worker",
    ));

  it("no Python", () =>
    expectFailure(
      {
        "spark.pyspark.python": "no-such-python",
        "spark.pyspark.driver.python": cluster.env["PYSPARK_PYTHON"]!,
        "spark.cores.max": 1,
      },
      "WORKER_UNFIT",
      "spark.pyspark.python",
    ));

  /** What the body of a Spark task answers, given another set-up than the driver's. */
  function relayed(setup: object): string {
    const folder = join(cluster.project, "node_modules/lineal/lib/core/scheduler/backends/spark");
    const script =
      "import json, sys; sys.path.append(sys.argv[1]); import relay; print(relay.relay(json.loads(sys.argv[2]), b'').decode())";
    const usual = { session: "test", node: "node", nodeMajor: "20", sparkVersion: "4.0.0", bundles: [] };
    return run(ownFolder(), "python", "-B", "-c", script, folder, JSON.stringify({ ...usual, ...setup }));
  }

  it("another Node", () =>
    expect(relayed({ node: program("echo v18.0.0") })).toMatch(
      /^unfit\n.*Node is v18.0.0, but the driver has Node 20/,
    ));

  it("another Spark", () => expect(relayed({ sparkVersion: "4.9.0" })).toMatch(/^unfit\n.*but the driver has 4.9.0/));
});

it("the Spark application ends when its driver is killed", async () => {
  const script = `
    const builder = require("lineal").Session.builder().appName("doomed").master(process.argv[1]);
    for (const [key, value] of Object.entries(JSON.parse(process.argv[2]))) builder.config(key, value);
    builder.create();
    setInterval(() => {}, 1000);`;
  const settings = JSON.stringify({ ...SETTINGS, "cluster.store": ownFolder(), "spark.cores.max": 1 });
  const driver = spawn(process.execPath, ["-e", script, cluster.master, settings], {
    cwd: cluster.project,
    stdio: "inherit",
  });
  const running = async () => (await masterStatus()).activeapps.map(({ name }) => name);
  try {
    await eventually(async () => expect(await running()).toContain("doomed"));
  } finally {
    driver.kill("SIGKILL");
  }
  await once(driver, "exit");
  await eventually(async () => expect(await running()).not.toContain("doomed"));
});
