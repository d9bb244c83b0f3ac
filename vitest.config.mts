import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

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

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      suite("unit", ["spec/**/*.spec.ts", "property-tests/**/*.spec.ts"], 60_000),
      suite("slow", ["spec/**/*.slow.ts"], 300_000),
      suite("conformance", ["spec/**/*.conformance.ts"], 300_000),
      suite("browser", ["spec/**/*.browser.ts"], 120_000),
      suite("cluster", ["spec/**/*.cluster.ts"], 300_000),
    ],
  },
});
