import { mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import type { TestProject } from "vitest/node";
import { install, pack } from "../support/installed.mts";
import { PROJECT } from "./installation.mts";
import { startServers } from "./servers.mts";

export default async function setUp(project: TestProject): Promise<() => Promise<void>> {
  const home = dirname(PROJECT);
  const remove = (): void => rmSync(home, { recursive: true, force: true });
  mkdirSync(home);
  try {
    install(PROJECT, "--ignore-scripts", pack(home), "fast-check@4");
    const { stop, ...servers } = await startServers();
    project.provide("cluster", { ...servers, project: PROJECT });
    return () => stop().finally(remove);
  } catch (error) {
    remove();
    throw error;
  }
}
