/**
 * Runs readers, appenders and overwriters against one table, each in a process of its own, and kills some of them.
 * The seed fixes the operations and the kills. The operating system decides how they interleave.
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { expect } from "vitest";
import type { Reply, Request } from "./client.js";
import { findViolation, type Operation, type Row, type Span, type WriteKind } from "./history.js";

/** Where the table is. Its columns are `job`, `part` and `seq`, all integers. Plain data. */
export interface Store {
  readonly format: string;
  readonly path?: string;
  readonly options?: Record<string, string | number>;
  readonly readOptions?: Record<string, string | number>;
  /** With `["part"]`, the writes include dynamic overwrites. */
  readonly partitionBy?: readonly string[];
  /** Added to the clients' environment. */
  readonly env?: Record<string, string>;
  /** The codes with which a read or a write may fail. A write that fails must change nothing. */
  readonly mayFail: { readonly read: readonly string[]; readonly write: readonly string[] };
}

export interface Run {
  readonly seed: number;
  readonly operations: number;
  /** The share of writes that are killed. */
  readonly kills: number;
}

/** The short form, unless LINEAL_MODEL_OPERATIONS asks for a longer one. LINEAL_MODEL_SEED picks other operations. */
export function runOf(operations: number): Run {
  const { LINEAL_MODEL_OPERATIONS: long, LINEAL_MODEL_SEED: seed = 1 } = process.env;
  return { seed: Number(seed), operations: Number(long ?? operations), kills: long ? 0.03 : 0.1 };
}

const CLIENTS = 4;
/** What a killed client had sent may still arrive. It is given until this many more operations have begun or ended. */
const LATE_ARRIVAL = 40;

interface Plan {
  readonly operation: Operation;
  /** `at` is a share of the steps that the last write of this kind took. */
  readonly trouble?: { readonly at: number; readonly kind: "stall" | "kill" };
}

function plansFor(store: Store, { seed, operations, kills }: Run): Plan[] {
  const writes: WriteKind[] = ["append", "append", "overwrite", store.partitionBy ? "dynamic" : "overwrite"];
  const share = fc.noBias(fc.nat(999)).map((n) => n / 1000);
  const parts = fc.noBias(fc.array(fc.nat(2), { maxLength: 4 }));
  return fc
    .sample(fc.tuple(share, share, share, parts), { seed, numRuns: operations })
    .map(([which, luck, at, parts], i) => {
      const kind = writes[Math.floor(which * 10)];
      if (kind === undefined) return { operation: { kind: "read" } };
      const rows = parts.map((part, seq): Row => [i + 1, part, seq]);
      return { operation: { kind, rows }, trouble: { at, kind: luck < kills ? "kill" : "stall" } };
    });
}

/** Starts its process when it is needed, and again after a kill. */
class Client {
  #child: ChildProcess | undefined;

  constructor(
    private readonly program: string,
    private readonly store: Store,
  ) {}

  /** Gives nothing if the process was killed. */
  ask(request: Request): Promise<Reply | undefined> {
    const child = (this.#child ??= spawn(process.execPath, ["-e", this.program, JSON.stringify(this.store)], {
      cwd: join(__dirname, "../../../.."),
      env: { ...process.env, ...this.store.env },
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    }));
    return new Promise((resolve, reject) => {
      const ended = (code: number | null, signal: string | null): void => {
        this.#child = undefined;
        if (signal === "SIGKILL") resolve(undefined);
        else reject(new Error(`A client ended by itself, with ${signal ?? code}.`));
      };
      child.once("exit", ended).once("message", (reply: Reply) => {
        child.off("exit", ended);
        resolve(reply);
      });
      child.send(request);
    });
  }

  async stop(): Promise<void> {
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
  }
}

/** Fails unless every read gave one committed version and no acknowledged write was lost. Counts each outcome. */
export async function checkModel(store: Store, run: Run): Promise<Record<string, number>> {
  const { code } = transformSync(readFileSync(join(__dirname, "client.ts"), "utf8"), { loader: "ts", format: "cjs" });
  const clients = Array.from({ length: CLIENTS }, () => new Client(code, store));
  const spans: Span[] = [];
  const outcomes: Record<string, number> = {};
  const unexpected: string[] = [];
  const stepsOf = new Map<string, number>();
  let clock = 0;

  const perform = async (client: Client, { operation, trouble }: Plan): Promise<string> => {
    const { kind } = operation;
    const step = Math.ceil((trouble?.at ?? 0) * (stepsOf.get(kind) ?? 10));
    const start = clock++;
    const reply = await client.ask({ operation, trouble: trouble && { step, kind: trouble.kind } });
    const end = clock++;
    const outcome = reply === undefined ? "killed" : reply.error ? (reply.error.code ?? "crashed") : "ok";
    const rows = kind === "read" ? (reply?.rows ?? []) : operation.rows;
    if (outcome === "ok") {
      spans.push({ kind, rows, start, end, certain: true });
      stepsOf.set(kind, reply!.steps);
    } else if (kind !== "read" && (outcome === "killed" || outcome === "COMMIT_UNKNOWN")) {
      spans.push({ kind, rows, start, end: end + LATE_ARRIVAL + 0.5, certain: false });
    } else if (!store.mayFail[kind === "read" ? "read" : "write"].includes(outcome)) {
      unexpected.push(`${kind} ${outcome}: ${reply?.error?.message}`);
    }
    return outcome;
  };

  try {
    expect(
      await perform(clients[0]!, { operation: { kind: "overwrite", rows: [[0, 0, 0]] } }),
      String(unexpected),
    ).toBe("ok");
    const plans = plansFor(store, run).values();
    const work = async (client: Client): Promise<void> => {
      for (const plan of plans) {
        const key = `${plan.operation.kind} ${await perform(client, plan)}`;
        outcomes[key] = (outcomes[key] ?? 0) + 1;
      }
    };
    await Promise.all(clients.map(work));
    expect(await perform(clients[0]!, { operation: { kind: "read" } }), String(unexpected)).toBe("ok");
  } finally {
    await Promise.all(clients.map((client) => client.stop()));
  }
  if (process.env["LINEAL_MODEL_OPERATIONS"]) console.log(run, outcomes);
  expect({ violation: findViolation(spans), unexpected }).toEqual({ violation: undefined, unexpected: [] });
  // A store that refused everything would have broken no rule.
  expect(Object.keys(outcomes)).toEqual(expect.arrayContaining(["read ok", "append ok", "overwrite ok"]));
  return outcomes;
}
