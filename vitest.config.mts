import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { resolveInstalled } from "./spec/cluster/installation.mts";

const suite = (name: string, include: string[], timeout: number): TestProjectInlineConfiguration => ({
  test: {
    name,
    include,
    testTimeout: timeout,
    hookTimeout: timeout,
    // Executor threads load the built package, so the tests load that same copy.
    server: { deps: { external: [/\/dist\//] } },
  },
});

/** Runs against the installed package, which the set-up makes. The RDD suite runs here a second time. */
const onCluster = (name: string, include: string[], options: object): TestProjectInlineConfiguration => ({
  plugins: [{ name: "installed-lineal", enforce: "pre", resolveId: resolveInstalled }],
  test: {
    ...suite(name, include, 300_000).test,
    globalSetup: "spec/cluster/global-setup.mts",
    setupFiles: "spec/cluster/environment.ts",
    ...options,
  },
});

/** These kill workers and count applications, so nothing else may use the cluster meanwhile. */
const DISRUPTIVE = ["spec/cluster/session.cluster.ts", "spec/cluster/failures.cluster.ts"];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      suite("unit", ["spec/**/*.spec.ts", "property-tests/**/*.spec.ts"], 60_000),
      suite("slow", ["spec/**/*.slow.ts"], 300_000),
      suite("conformance", ["spec/**/*.conformance.ts"], 300_000),
      suite("browser", ["spec/**/*.browser.ts"], 120_000),
      onCluster("cluster", ["spec/**/*.cluster.ts", "spec/core/rdd/*.spec.ts"], {
        exclude: DISRUPTIVE,
        sequence: { groupOrder: 1 },
      }),
      onCluster("cluster-alone", DISRUPTIVE, { fileParallelism: false, sequence: { groupOrder: 2 } }),
    ],
  },
});
