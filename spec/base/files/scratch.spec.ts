import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { ownFolder } from "../../support/backends";

/** A process that believes that it is on `host`, and makes a scratch folder in `parent`. */
function onHost(host: string, parent: string, then: string) {
  const script = `
    require("node:os").hostname = () => process.argv[1];
    require("#lib/base/files/scratch").createScratch(process.argv[2]);
    ${then}`;
  const child = spawn(process.execPath, ["-e", script, host, parent], { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

const leaveBehind = (parent: string) => once(onHost("old", parent, `process.kill(process.pid, "SIGKILL")`), "close");
const sweep = (parent: string) => once(onHost("new", parent, ""), "close");

describe.runIf(process.platform === "linux")("under a new host name, the sweep", () => {
  it("removes the folder of a dead process, however long its path", async () => {
    const parent = join(ownFolder(), "long".repeat(40));
    await leaveBehind(parent);
    expect(readdirSync(parent)).toHaveLength(1);
    await sweep(parent);
    expect(readdirSync(parent)).toEqual([]);
  });

  it("removes a folder from before the machine was restarted", async () => {
    const parent = ownFolder();
    await leaveBehind(parent);
    const folder = join(parent, readdirSync(parent)[0]!);
    renameSync(join(folder, readdirSync(folder)[0]!), join(folder, "owner-another-boot"));
    await sweep(parent);
    expect(readdirSync(parent)).toEqual([]);
  });

  it("keeps the folder of a live process, even one that is blocked or suspended", async () => {
    const parent = ownFolder();
    const block = `require("fs").writeSync(1, "ready"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;
    const owner = onHost("old", parent, block);
    await once(owner.stdout, "data");
    await sweep(parent);
    owner.kill("SIGSTOP");
    await sweep(parent);
    expect(readdirSync(parent)).toHaveLength(1);
  });

  it("keeps a folder whose owner it cannot ask", async () => {
    const parent = ownFolder();
    mkdirSync(join(parent, "lineal-00000000-99999999-abcdef"));
    await sweep(parent);
    expect(readdirSync(parent)).toHaveLength(1);
  });
});
