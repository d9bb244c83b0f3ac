/** A simulated backend for the scheduler's state machine. It has no threads, and one number stands for a partition. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { narrow, type Node, type Shuffle } from "#lib/core/lineage/node";
import { blockOf, parseBlockId } from "#lib/core/lineage/recipe";
import type { Command, Event, Outcome } from "#lib/core/scheduler/machine/messages";
import { type Attempt, initialState, type State } from "#lib/core/scheduler/machine/state";
import { step } from "#lib/core/scheduler/machine/step";

const MAX_FAILURES = 3;

export const graphs = fc.array(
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
    nodes.push({ origin: { id }, partitions, dependencies } as unknown as Node);
  }
  return nodes;
}

const mix = (values: readonly number[]): number => values.reduce((a, b) => Math.imul(a ^ b, 0x01000193) + 1, 7);

/** The number that stands for a partition. It depends on every input, and on their order. */
const valueOf = (
  { origin, dependencies }: Node,
  partition: number,
  parent: (node: Node, partition: number) => number,
  output: (shuffle: Shuffle, map: number) => number,
): number =>
  mix([
    origin.id,
    partition,
    ...dependencies.flatMap((d) =>
      d.kind === "narrow"
        ? d.partitionsFor(partition).map((index) => parent(d.parent, index))
        : Array.from({ length: d.shuffle.parent.partitions }, (_, map) => output(d.shuffle, map)),
    ),
  ]);

/** Every partition of every node, as it is when nothing goes wrong. */
function answersOf(nodes: readonly Node[]): number[][] {
  const answers: number[][] = [];
  const known = ({ origin }: Node, partition: number) => answers[origin.id]![partition]!;
  for (const node of nodes) {
    const answer = (_: unknown, i: number) => valueOf(node, i, known, ({ parent }, map) => known(parent, map));
    answers.push(Array.from({ length: node.partitions }, answer));
  }
  return answers;
}

/** What is really stored and running. It checks each command as it carries it out. */
class World {
  state: State;
  serial = 0;
  readonly caches = new Map<string, Map<string, number>>();
  readonly files = new Map<string, number>();
  readonly running = new Map<string, Attempt>();
  readonly cancelled = new Set<number>();
  readonly jobs = new Map<number, { node: Node; delivered: [number, number][]; blows: number; end?: Command }>();
  readonly inputs = new Map<number, { shuffle: number; map: number; path: string }[]>();
  readonly computed: string[] = [];
  outcome: Outcome | undefined;
  /** What the task that has just finished computed. */
  value = 0;

  constructor(
    readonly nodes: Node[],
    readonly persisted: Set<number>,
    mode: State["mode"],
  ) {
    this.state = { ...initialState, mode };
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
      assert(
        this.caches.has(attempt.executor) && !this.running.has(attempt.executor),
        "launched on a live, idle executor",
      );
      const twins = [...this.running.values()].filter(
        ({ id, stage, partition }) =>
          !this.cancelled.has(id) && stage.id === attempt.stage.id && partition === attempt.partition,
      );
      assert.equal(twins.length, 0, "a partition runs once at a time");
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
      assert(!this.cancelled.has(command.attempt.id), "a stale attempt never counts");
      if (this.outcome?.kind === "returned")
        this.jobs.get(command.attempt.job)!.delivered.push([command.attempt.partition, this.value]);
    } else if (command.kind === "jobSucceeded" || command.kind === "jobFailed") {
      assert.equal(this.jobs.get(command.job)!.end, undefined, "a job ends once");
      this.jobs.get(command.job)!.end = command;
    }
  }

  addExecutor() {
    const executor = `e${this.serial++}`;
    this.caches.set(executor, new Map());
    this.tell({ kind: "executorAdded", executor });
  }

  submit(node: Node) {
    const job = this.jobs.size;
    this.jobs.set(job, { node, delivered: [], blows: 0 });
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

    const values = new Map<string, number>();
    for (const id of recipe.cached.map(blockOf)) {
      values.set(id, [...this.caches.values()].find((cache) => cache.has(id))!.get(id)!);
    }
    const parent = (node: Node, partition: number) => values.get(blockOf({ node, partition }))!;
    const read = ({ id }: Shuffle, map: number) =>
      this.files.get(this.inputs.get(attempt.id)!.find((each) => each.shuffle === id && each.map === map)!.path)!;
    for (const piece of recipe.computed) values.set(blockOf(piece), valueOf(piece.node, piece.partition, parent, read));
    this.value = parent(stage.node, partition);

    const stored = recipe.computed.filter(({ node }) => this.persisted.has(node.origin.id)).map(blockOf);
    for (const id of stored) this.caches.get(executor)!.set(id, values.get(id)!);
    this.computed.push(...stored, ...(stage.shuffle ? [`map ${stage.id}.${partition}`] : []));
    const output = {
      path: `file ${attempt.id}`,
      digest: "same",
      offsets: new Float64Array(),
      rawBytes: 0,
      records: new Float64Array(),
    };
    if (stage.shuffle) this.files.set(output.path, this.value);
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
    else if (kind === "corruptQuietly") this.files.delete(pick(this.files.keys())!);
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
      assert(steps < 5000, "it comes to rest");
      this.act("finish", steps);
    }
  }
}

export function worldOf(graph: Parameters<typeof nodesOf>[0], executors: number, mode: State["mode"]): World {
  const world = new World(nodesOf(graph), new Set(graph.flatMap(({ persisted }, id) => (persisted ? [id] : []))), mode);
  for (let i = 0; i < executors; i++) world.addExecutor();
  return world;
}

export const modes = fc.constantFrom<State["mode"]>("FAIR", "FIFO");

/** Whatever the faults, every job ends, with each right result once, and none fails that had retries left. */
export const survivesFaults = fc.property(
  graphs,
  fc.integer({ min: 1, max: 3 }),
  modes,
  scripts,
  (graph, executors, mode, script) => {
    const world = worldOf(graph, executors, mode);
    world.submit(world.nodes.at(-1)!);
    for (const [kind, n] of script) world.act(kind, n);
    world.drain();
    const answers = answersOf(world.nodes);
    for (const { node, delivered, blows, end } of world.jobs.values()) {
      assert(end, "no job is left hanging");
      if (end.kind === "jobSucceeded")
        assert.deepEqual(
          delivered.sort(([a], [b]) => a - b),
          [...answers[node.origin.id]!.entries()],
        );
      if (end.kind === "jobFailed" && end.reason.kind !== "cancelled")
        assert(blows >= MAX_FAILURES, "it had retries left");
    }
    assert.equal(world.state.jobs.size, 0);
    for (const { outputs } of world.state.shuffles.values())
      for (const { path } of outputs.values()) world.files.delete(path);
    assert.equal(world.files.size, 0, "no file is leaked");
  },
);
