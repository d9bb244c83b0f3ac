import { onDemand } from "../../../base/on-demand.js";
import { STRING } from "../../columns/types.js";
import { define, form, type FunctionDefinition } from "./definition.js";

const os = onDemand<typeof import("node:os")>(module, "node:os");
const manifest = onDemand<{ version: string }>(module, "../../../../package.json");

function userName(): string {
  try {
    return os().userInfo().username;
  } catch {
    return process.env["USER"] ?? "unknown"; // A container may run under an id that has no entry.
  }
}

export const sessionFunctions: FunctionDefinition[] = [
  define("current_user user session_user", "The operating system's name for the user.", form([], STRING, userName)),
  define(
    "current_database current_schema",
    "Always `default`.",
    form([], STRING, () => "default"),
  ),
  define(
    "current_catalog",
    "Always `spark_catalog`.",
    form([], STRING, () => "spark_catalog"),
  ),
  define(
    "version",
    "The version of Lineal.",
    form([], STRING, () => manifest().version),
  ),
  // Wherever there is an input, analysis puts a column of the scan in its place. Until then it must not be folded.
  {
    ...define(
      "input_file_name",
      "The path of the file that the row comes from, or empty text if it comes from none.",
      form([], STRING, () => ""),
    ),
    deterministic: false,
  },
];
