import { UsageError } from "../../index.js";

try {
  require.resolve("fast-check");
} catch (cause) {
  throw new UsageError(
    "MISSING_DEPENDENCY",
    "lineal/testing needs fast-check. Run: npm install --save-dev fast-check",
    { cause },
  );
}
