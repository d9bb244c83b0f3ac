import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Session } from "lineal";

export interface Outcome<T> {
  readonly result: T;
  /** How far the process's peak size passed that of the idle session, in MB. */
  readonly grewBy: number;
}

/**
 * Runs `work` on a session in a process of its own, where a crash or a large peak can be seen. The function travels as
 * its text, so it may use nothing around it, and `given` and its result travel as JSON.
 */
export async function inOwnProcess<T, G = undefined>(
  settings: Record<string, string | number | boolean>,
  work: (session: Session, given: G) => Promise<T>,
  given?: G,
): Promise<Outcome<T>> {
  const script = `
    const [settings, given] = JSON.parse(process.argv[1]);
    const builder = require("lineal").Session.builder().master("local[2]");
    for (const [key, value] of Object.entries(settings)) builder.config(key, value);
    const session = builder.create();
    const peak = () => process.resourceUsage().maxRSS / 1024;
    (async () => {
      await session.sql("SELECT count(*) FROM range(2)").collect();
      const idle = peak();
      const result = await (${work.toString()})(session, given);
      console.log(JSON.stringify({ result, grewBy: peak() - idle }));
    })();`;
  const { stdout } = await promisify(execFile)(process.execPath, ["-e", script, JSON.stringify([settings, given])]);
  return JSON.parse(stdout) as Outcome<T>;
}
