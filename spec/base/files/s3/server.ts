import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { devNull } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, vi } from "vitest";
import { pythonTools } from "../../../cluster/python.mts";
import { BUCKET, freePorts } from "../../../cluster/servers.mts";

/** Runs an S3 server on loopback for the tests of one file, and points this process and its children at it. */
export function useS3Server(): { newPrefix(): string } {
  let stop: (() => Promise<unknown>) | undefined;
  beforeAll(async () => {
    const [port] = await freePorts(1);
    const endpoint = `http://127.0.0.1:${port}`;
    const server = spawn(join(pythonTools(), "moto_server"), ["--host", "127.0.0.1", "--port", `${port}`], {
      stdio: "ignore",
    });
    stop = async () => server.kill("SIGKILL") && once(server, "exit");
    for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) Reflect.deleteProperty(process.env, name);
    Object.assign(process.env, {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ACCESS_KEY_ID: "dummy",
      AWS_SECRET_ACCESS_KEY: "dummy",
      AWS_CONFIG_FILE: devNull,
      AWS_SHARED_CREDENTIALS_FILE: devNull,
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
    });
    const makeBucket = async () => expect((await fetch(`${endpoint}/${BUCKET}`, { method: "PUT" })).ok).toBe(true);
    await vi.waitFor(makeBucket, { timeout: 240_000, interval: 250 });
  });
  afterAll(() => stop?.());
  return { newPrefix: () => `s3://${BUCKET}/${randomUUID()}` };
}
