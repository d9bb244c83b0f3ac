import type { Session } from "lineal";

/** Runs `work`, and gives its result with the warnings that the session gave meanwhile, each as `CODE: message`. */
export async function withWarnings<R>(session: Session, work: () => Promise<R>): Promise<[R, string[]]> {
  const warnings: string[] = [];
  const stop = session.on("warning", ({ code, message }) => void warnings.push(`${code}: ${message}`));
  try {
    return [await work(), warnings];
  } finally {
    stop();
  }
}
