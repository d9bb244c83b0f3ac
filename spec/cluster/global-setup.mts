import { mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import type { TestProject } from "vitest/node";
import { install, pack } from "../support/installed.mts";
import { PROJECT } from "./installation.mts";
import { type Servers, startServers } from "./servers.mts";

/** Each project loads this file anew. The first starts the cluster, and the second finds it here. */
const shared = globalThis as { linealCluster?: Omit<Servers, "stop"> & { project: string } };

export default async function setUp(project: TestProject): Promise<(() => Promise<void>) | undefined> {
  if (shared.linealCluster) return void project.provide("cluster", shared.linealCluster);
  const home = dirname(PROJECT);
  const remove = (): void => rmSync(home, { recursive: true, force: true });
  mkdirSync(home);
  try {
    install(PROJECT, "--ignore-scripts", pack(home), "fast-check@4");
    const { stop, ...servers } = await startServers();
    project.provide("cluster", (shared.linealCluster = { ...servers, project: PROJECT }));
    return () => stop().finally(remove);
  } catch (error) {
    remove();
    throw error;
  }
}
