/** The scheduler's state machine against a simulated world, with no threads and no data. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { narrow, type Node, type Shuffle } from "#lib/core/lineage/node";
import { blockOf, parseBlockId } from "#lib/core/lineage/recipe";
import type { Command, Event, Outcome } from "#lib/core/scheduler/machine/messages";
import { type Attempt, initialState } from "#lib/core/scheduler/machine/state";
import { step } from "#lib/core/scheduler/machine/step";
import { runs } from "./support/pipelines";

const MAX_FAILURES = 3;

const graphs = fc.array(
  fc.record({
    partitions: fc.integer({ min: 1, max: 3 }),
    persisted: fc.boolean(),
    parents: fc.array(fc.record({ pick: fc.nat(), wide: fc.boolean() }), { minLength: 1, maxLength: 2 }),
  }),
  { minLength: 2, maxLength: 7 },
);

const kinds = [
  "submit",
  "finish",
  "finish",
  "finish",
  "finish",
  "finish",
  "finish",
  "fail",
  "timeOut",
  "kill",
  "cancel",
  "loseBlock",
  "loseOutput",
  "evictQuietly",
  "corruptQuietly",
] as const;
const scripts = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat()), { maxLength: 120, size: "max" });

function nodesOf(graph: typeof graphs extends fc.Arbitrary<infer G> ? G : never): Node[] {
  const nodes: Node[] = [];
  for (const [id, { partitions, parents }] of graph.entries()) {
    const dependencies = (id === 0 ? [] : parents).map(({ pick, wide }, side) => {
      const parent = nodes[pick % id]!;
      const shuffle = { id: id * 2 + side, parent, buckets: partitions, origin: { label: "shuffle" } } as Shuffle;
      return wide ? { kind: "wide", shuffle } : narrow(parent, (index) => [index % parent.partitions]);
    });
    nodes.push({ origin: { id }, partitions, dependencies } as Node);
  }
  return nodes;
}

/** What is really stored and running. It checks each command as it carries it out. */
class World {
  state = initialState;
  serial = 0;
  readonly caches = new Map<string, Set<string>>();
  readonly files = new Set<string>();
  readonly running = new Map<string, Attempt>();
  readonly cancelled = new Set<number>();
  readonly jobs = new Map<number, { partitions: number; delivered: number[]; blows: number; end?: Command }>();
  readonly inputs = new Map<number, { shuffle: number; map: number; path: string }[]>();
  readonly computed: string[] = [];
  outcome: Outcome | undefined;

  constructor(
    readonly nodes: Node[],
    readonly persisted: Set<number>,
  ) {
    for (const node of persisted) this.tell({ kind: "persisted", node, level: "MEMORY_ONLY" });
  }

  tell(event: Event) {
    const [state, commands] = step(this.state, event);
    this.state = state;
    for (const command of commands) this.obey(command);
  }

  obey(command: Command) {
    if (command.kind === "launch") {
      const { attempt, state } = command;
      expect(
        this.caches.has(attempt.executor) && !this.running.has(attempt.executor),
        "launched on a live, idle executor",
      ).toBe(true);
      const twins = [...this.running.values()].filter(
        ({ id, stage, partition }) =>
          !this.cancelled.has(id) && stage.id === attempt.stage.id && partition === attempt.partition,
      );
      expect(twins, "a partition runs once at a time").toEqual([]);
      const inputs = attempt.recipe.shuffles.flatMap(({ id, parent }) =>
        Array.from({ length: parent.partitions }, (_, map) => ({
          shuffle: id,
          map,
          path: state.shuffles.get(id)!.outputs.get(map)!.path,
        })),
      );
      this.inputs.set(attempt.id, inputs);
      this.running.set(attempt.executor, attempt);
    } else if (command.kind === "cancel") this.cancelled.add(command.attempt.id);
    else if (command.kind === "dropBlock")
      this.caches.get(command.executor)?.delete(`${command.node}.${command.partition}`);
    else if (command.kind === "deleteOutput") this.files.delete(command.output.path);
    else if (command.kind === "accept") {
      expect(this.cancelled.has(command.attempt.id), "a stale attempt never counts").toBe(false);
      if (this.outcome?.kind === "returned")
        this.jobs.get(command.attempt.job)!.delivered.push(command.attempt.partition);
    } else if (command.kind === "jobSucceeded" || command.kind === "jobFailed") {
      expect(this.jobs.get(command.job)!.end, "a job ends once").toBeUndefined();
      this.jobs.get(command.job)!.end = command;
    }
  }

  addExecutor() {
    const executor = `e${this.serial++}`;
    this.caches.set(executor, new Set());
    this.tell({ kind: "executorAdded", executor });
  }

  submit(node: Node) {
    const job = this.jobs.size;
    this.jobs.set(job, { partitions: node.partitions, delivered: [], blows: 0 });
    const partitions = Array.from({ length: node.partitions }, (_, i) => i);
    this.tell({ kind: "jobSubmitted", job, stage: { id: 100 + job, node }, partitions, maxFailures: MAX_FAILURES });
  }

  end(attempt: Attempt, outcome: Outcome, stored: string[] = []) {
    this.running.delete(attempt.executor);
    this.outcome = outcome;
    const changes = stored.map((block) => ({ kind: "stored", block, where: "memory", bytes: 1, records: 1 }) as const);
    this.tell({ kind: "attemptEnded", attempt, outcome, changes });
  }

  finish(attempt: Attempt) {
    const { recipe, stage, partition, executor } = attempt;
    const block = recipe.cached.map(blockOf).find((id) => ![...this.caches.values()].some((cache) => cache.has(id)));
    const input = this.inputs.get(attempt.id)!.find(({ path }) => !this.files.has(path));
    if (block)
      return this.end(attempt, { kind: "starved", lost: { kind: "block", ...parseBlockId(block) }, error: "starved" });
    if (input) return this.end(attempt, { kind: "starved", lost: { kind: "output", ...input }, error: "starved" });

    const stored = recipe.computed.filter(({ node }) => this.persisted.has(node.origin.id)).map(blockOf);
    for (const id of stored) this.caches.get(executor)!.add(id);
    this.computed.push(...stored, ...(stage.shuffle ? [`map ${stage.id}.${partition}`] : []));
    const output = {
      path: `file ${attempt.id}`,
      digest: "same",
      offsets: new Float64Array(),
      records: new Float64Array(),
    };
    if (stage.shuffle) this.files.add(output.path);
    this.end(attempt, stage.shuffle ? { kind: "wrote", output } : { kind: "returned" }, stored);
  }

  act(kind: (typeof kinds)[number], n: number) {
    const pick = <T>([...items]: Iterable<T>): T | undefined => items[n % items.length];
    const [attempt, executor] = [pick(this.running.values()), pick(this.caches.keys())!];
    const blow = (hit: Attempt | undefined) => hit && this.jobs.get(hit.job)!.blows++;
    if (kind === "submit") this.submit(pick(this.nodes)!);
    else if (kind === "finish" && attempt) this.finish(attempt);
    else if (kind === "fail" && attempt)
      void [blow(attempt), this.end(attempt, { kind: "failed", error: "failed", retry: true })];
    else if (kind === "timeOut" && attempt)
      void [blow(attempt), this.tell({ kind: "attemptTimedOut", attempt, error: "late" })];
    else if (kind === "cancel" && this.jobs.size > 0)
      this.tell({ kind: "jobCancelled", job: pick(this.jobs.keys())!, error: "cancelled" });
    else if (kind === "loseBlock")
      this.tell({ kind: "blockLost", node: pick(this.nodes)!.origin.id, partition: n % 3 });
    else if (kind === "loseOutput") this.tell({ kind: "outputsLost", shuffle: n % 14, maps: [n % 3] });
    else if (kind === "evictQuietly") this.caches.get(executor)!.clear();
    else if (kind === "corruptQuietly") this.files.delete(pick(this.files)!);
    else if (kind === "kill") {
      blow(this.running.get(executor));
      this.running.delete(executor);
      this.caches.delete(executor);
      this.tell({ kind: "executorLost", executor, error: "died" });
      this.addExecutor();
    }
  }

  drain() {
    for (let steps = 0; this.running.size > 0; steps++) {
      expect(steps, "it comes to rest").toBeLessThan(5000);
      this.act("finish", steps);
    }
  }
}

function worldOf(graph: Parameters<typeof nodesOf>[0], executors: number): World {
  const world = new World(nodesOf(graph), new Set(graph.flatMap(({ persisted }, id) => (persisted ? [id] : []))));
  for (let i = 0; i < executors; i++) world.addExecutor();
  return world;
}

it("ends every job, with each result once, and fails none that had retries left", { timeout: 0 }, () => {
  fc.assert(
    fc.property(graphs, fc.integer({ min: 1, max: 3 }), scripts, (graph, executors, script) => {
      const world = worldOf(graph, executors);
      world.submit(world.nodes.at(-1)!);
      for (const [kind, n] of script) world.act(kind, n);
      world.drain();
      for (const { partitions, delivered, blows, end } of world.jobs.values()) {
        expect(end, "no job is left hanging").toBeDefined();
        if (end!.kind === "jobSucceeded") expect(delivered.sort()).toEqual([...Array(partitions).keys()]);
        if (end!.kind === "jobFailed" && end!.reason.kind !== "cancelled")
          expect(blows).toBeGreaterThanOrEqual(MAX_FAILURES);
      }
      expect(world.state.jobs.size).toBe(0);
      const known = world.state.shuffles
        .valueSeq()
        .flatMap(({ outputs }) => outputs.valueSeq())
        .map(({ path }) => path)
        .toSet();
      expect(
        [...world.files].filter((path) => !known.has(path)),
        "no file is leaked",
      ).toEqual([]);
    }),
    runs(400),
  );
});

it("stores nothing twice when nothing is lost, however jobs overlap", { timeout: 0 }, () => {
  const calm = fc.array(fc.tuple(fc.constantFrom("submit", "finish", "finish"), fc.nat()), {
    maxLength: 40,
    size: "max",
  });
  fc.assert(
    fc.property(graphs, fc.integer({ min: 1, max: 3 }), calm, (graph, executors, script) => {
      const world = worldOf(graph, executors);
      for (const [kind, n] of script) world.act(kind, n);
      world.drain();
      expect(world.computed).toEqual([...new Set(world.computed)]);
    }),
    runs(400),
  );
});
