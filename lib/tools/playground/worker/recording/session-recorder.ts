import { setImmediate } from "node:timers/promises";
import type { RunRequest } from "../../../../core/executor/protocol.js";
import type { Node } from "../../../../core/lineage/node.js";
import { RDDActions } from "../../../../core/rdd/rdd-actions.js";
import type { SessionEvent } from "../../../../core/scheduler/events.js";
import type { State } from "../../../../core/scheduler/machine/state.js";
import type { JobRequest, JobWatch } from "../../../../core/scheduler/scheduler.js";
import type { Session } from "../../../../session/session.js";
import { DataFrameActions } from "../../../../tables/dataframe/dataframe-actions.js";
import { parsePlace, type Place, shufflePlace } from "../../protocol.js";
import { type TaskObserver, WorkerBackend } from "../backend.js";
import { currentLine, lineOf } from "../program/runtime.js";
import type { Journal } from "./journal.js";
import { LastAction } from "./last-action.js";
import { describeRdd, lineageOf } from "./lineage.js";
import type { Written } from "./shuffle-recorder.js";
import { brief, plural } from "./sighting.js";
import { describeChange, NOTHING_STORED, storedIn } from "./stored.js";
import { placeOf, TaskRecorder } from "./task-recorder.js";

/** These calls make RDDs for their own use, which the program has not defined. */
const ACTIONS = new Set(
  [RDDActions, DataFrameActions].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
);

/** Turns what a session does into steps, and carries out the student's commands on it. */
export class SessionRecorder {
  #session: Session | undefined;
  readonly #labels = new Map<number, string>();
  readonly #jobs = new Map<number, { readonly request: JobRequest; tasks: number }>();
  readonly #stages = new Map<number, number>();
  readonly #written: Written = new Map();
  readonly #last = new LastAction();
  #task: TaskRecorder | undefined;
  #isInAction = false;
  #lastEnding = "";
  #state: State | undefined;
  #stored = NOTHING_STORED;

  constructor(private readonly journal: Journal) {}

  get isBusy(): boolean {
    return this.#jobs.size > 0;
  }

  get repeatable(): string | undefined {
    return this.#session?.isStopped || this.journal.isFull ? undefined : this.#last.name;
  }

  watch(session: Session): void {
    const { backend, definitionWatchers, listeners, scheduler } = session.context;
    if (this.#session || !(backend instanceof WorkerBackend)) {
      const say = "The picture shows only the first session that has a master. This one runs unseen.";
      return this.journal.add({ kind: "printed", text: `${say}\n`, isWarning: true, say, line: currentLine() });
    }
    this.#session = session;
    backend.observer = this.#observer;
    definitionWatchers.add((node) => this.#defined(node));
    listeners.add((event) => this.#happened(event));
    scheduler.watchers.add((job, request) => this.#jobStarted(job, request));
    this.noteStored(currentLine());
  }

  beforeCall(name: string): void {
    if (this.#task) return;
    this.noteStored(currentLine());
    this.#isInAction = ACTIONS.has(name);
  }

  /**
   * Counts the calls that Lineal makes for this session. A check from `lineal/testing` has sessions of its own. A task calls
   * an original when a library has wrapped it.
   */
  countCall(line: number, isCopy: boolean): void {
    if (isCopy ? this.#session : this.#task) this.journal.countCall(line);
  }

  print(text: string, isWarning: boolean): void {
    const lines = text.trim().split("\n").length;
    const [who, line] = this.#task ? ["A task", this.journal.lastCalled] : ["The driver", currentLine()];
    this.journal.add({
      kind: "printed",
      text,
      isWarning,
      line,
      say: lines > 1 ? `${who} prints ${plural(lines, "line")}.` : `${who} prints: ${brief(text.trim(), 90)}`,
    });
  }

  /** Notes any change in what is stored. */
  noteStored(line?: number): void {
    const state = this.#session?.context.scheduler.state;
    if (!state || state === this.#state || this.journal.isFull) return;
    const stored = storedIn((this.#state = state));
    const say = describeChange(this.#stored, stored, (rdd) => `${this.#labels.get(rdd) ?? "RDD"} #${rdd}`);
    this.#stored = stored;
    if (say) this.journal.add({ kind: "stored", stored, say, line });
  }

  destroy(place: Place): void {
    const { isShuffle, id, partition } = parsePlace(place);
    const { scheduler } = this.#session!.context;
    scheduler.tell(
      isShuffle ? { kind: "outputsLost", shuffle: id, maps: [partition] } : { kind: "blockLost", node: id, partition },
    );
  }

  kill(executor: string): Promise<void> {
    return this.#session!.faults.killExecutor(executor);
  }

  async repeat(): Promise<void> {
    const isSame = await this.#last.repeat(this.#session!.context);
    const say = isSame
      ? "The result is the same as before."
      : "The result differs from before: some function is not deterministic.";
    this.journal.add({ kind: "remark", say: `${this.#lastEnding} ${say}` });
  }

  #defined(node: Node): void {
    const rdd = describeRdd(node);
    this.#labels.set(rdd.id, rdd.label);
    if (this.#isInAction || ACTIONS.has(rdd.label)) return;
    const isWide = rdd.inputs.some(({ kind }) => kind === "wide");
    const say = `${rdd.label} is added to the lineage.${isWide ? " It will need a shuffle." : ""} Nothing runs.`;
    this.journal.add({ kind: "defined", rdd, line: rdd.line, say });
  }

  #jobStarted(job: number, request: JobRequest): JobWatch | undefined {
    this.#jobs.set(job, { request, tasks: 0 });
    if (this.journal.isFull) return undefined;
    this.noteStored();
    const { name, callSite, stage } = request;
    const { action, isFirst, watch } = this.#last.add(request);
    const lineage = lineageOf(stage.node);
    const isPreparation = !this.#labels.has(stage.node.origin.id);
    if (isPreparation) lineage[0] = { ...lineage[0]!, label: name };
    for (const { id, label } of lineage) this.#labels.set(id, label);
    const need = isFirst ? "An action needs records" : "The same action needs more";
    const say = isPreparation
      ? `Before the action can go on, ${name} needs a job of its own. So job ${job} starts.`
      : `${need}, so job ${job} (${name}) starts.`;
    this.journal.add({ kind: "job", action, name, lineage, isPreparation, line: lineOf(callSite), say });
    return watch;
  }

  #happened(event: SessionEvent): void {
    if (event.kind === "taskStart") {
      this.#stages.set(event.task.id, event.stage);
      this.#jobs.get(event.job)!.tasks++;
    } else if (event.kind === "jobEnd") {
      const { request, tasks } = this.#jobs.get(event.job)!;
      this.#jobs.delete(event.job);
      this.noteStored();
      const say =
        (this.#lastEnding = `Job ${event.job} (${request.name}) has ${event.state === "cancelled" ? "been cancelled" : event.state}, after ${plural(tasks, "task")}.`);
      this.journal.add({ kind: "jobEnded", say, line: lineOf(request.callSite) });
    } else if (event.kind === "query") {
      this.journal.add({
        kind: "planned",
        plans: event.plans,
        line: currentLine(),
        say: "The query has ended. Its plans are under the output.",
      });
    }
  }

  readonly #observer: TaskObserver = {
    before: async (executor, request) => {
      if (this.journal.isFull) return;
      await setImmediate(); // By then the scheduler has heard how the last task ended.
      this.noteStored();
      this.#taskStarted(executor, request);
    },
    watch: (request, tracer) =>
      this.journal.isFull ? undefined : (this.#task = new TaskRecorder(request, tracer, this.journal, this.#written)),
    after: (reply) => {
      if (this.#task) this.journal.note(this.#task.ending(reply));
      this.#task = undefined;
      this.journal.flush();
    },
  };

  #taskStarted(executor: string, { task, attempt, pieces, output }: RunRequest): void {
    const { partition, operator } = pieces.at(-1)!;
    const places = (isCached: boolean): Place[] =>
      pieces
        .filter(({ kind }) => (kind === "cached" || kind === "borrowed") === isCached)
        .map(({ block }) => placeOf(block));
    const computes = [
      ...places(false),
      ...(output.kind === "shuffle" ? [shufflePlace(output.shuffle, partition)] : []),
    ];
    const say = `Executor ${executor} starts ${attempt > 0 ? "another try at " : ""}the task for partition ${partition} of stage ${this.#stages.get(task)}.`;
    this.journal.add({ kind: "task", executor, computes, cached: places(true), line: lineOf(operator.site), say });
  }
}
