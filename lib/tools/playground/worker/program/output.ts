import { format, inspect } from "node-inspect-extracted";

/** Sends all that a program prints, formatted as Node formats it, to `print`. */
export function redirectOutput(print: (text: string, isWarning: boolean) => void): void {
  const printing =
    (isWarning: boolean) =>
    (...values: unknown[]): void =>
      print(`${format(...values)}\n`, isWarning);
  const [log, warn] = [printing(false), printing(true)];
  const dir = (value: unknown, options?: object): void => log("%s", inspect(value, options));
  Object.assign(console, { log, info: log, debug: log, table: log, dir, warn, error: warn });
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (text: unknown, ...rest: unknown[]): boolean => {
      print(String(text), stream === process.stderr);
      for (const done of rest) if (typeof done === "function") done();
      return true;
    };
  }
}
