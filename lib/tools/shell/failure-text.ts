import { inspect, types } from "node:util";
import { LinealError } from "../../base/errors/lineal-error.js";

/** An error for people: what happened, with no stack. */
export function failureText(error: unknown): string {
  if (error instanceof LinealError) return `[${error.code}] ${error.message}`;
  return types.isNativeError(error) ? `${error.name}: ${error.message}` : inspect(error);
}
