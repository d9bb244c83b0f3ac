/* eslint-disable @typescript-eslint/no-namespace */
import type { Closure } from "./cases.ts";

enum Level {
  Low,
  High,
}

namespace Units {
  export const metre = 100;
  export const convert = (n: number) => n * metre;
}

class Scaler {
  constructor(private readonly by: number) {}
  mapper(): Closure {
    return async (n) => (await n) * this.by;
  }
}

/** TypeScript that needs more than its types removed. */
export const compiled: Record<string, () => Closure> = {
  "enums and namespaces": () => (n) => [Level[n % 2], Level.High, Units.convert(n)],
  "parameter properties": () => new Scaler(5).mapper(),
};
