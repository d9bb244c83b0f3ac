import { expect, it } from "vitest";
import { ROOT, run } from "../support/installed.mts";

it("the Python passes ruff", () => {
  expect(run(ROOT, "ruff", "check", "lib", "spec")).toContain("All checks passed");
  expect(run(ROOT, "ruff", "format", "--check", "lib", "spec")).toContain("already formatted");
});

it("the Python passes mypy", () => expect(run(ROOT, "mypy")).toContain("Success"));
