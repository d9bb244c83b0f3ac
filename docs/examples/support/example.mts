import { LinealError, Session } from "lineal";

/** Runs an example with a session. Bad input ends in a message, and not in a stack trace. */
export async function runExample(name: string, example: (session: Session) => Promise<void>): Promise<void> {
  const session = Session.builder().appName(name).getOrCreate();
  try {
    await example(session);
  } catch (error) {
    if (!(error instanceof LinealError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  } finally {
    await session.stop();
  }
}

/** The command's arguments: all of those named, or none. */
export function allOrNone(...names: string[]): string[] | undefined {
  const given = process.argv.slice(2);
  if (given.length === 0) return undefined;
  if (given.length === names.length) return given;
  console.error(`Give no arguments, or these: ${names.join(" ")}`);
  process.exit(2);
}
