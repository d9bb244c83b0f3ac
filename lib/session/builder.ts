import { type ConfigInput, type ConfigKey, Configuration, isSparkKey } from "../base/config/configuration.js";
import { UsageError } from "../base/errors/lineal-error.js";
import { invalid } from "../core/rdd/arguments.js";
import { Context } from "../core/rdd/context.js";
import type { Backend } from "../core/scheduler/backend.js";
import { backendFor, CLUSTER_MEMORY, isCluster, localMemory } from "./master.js";
import type { Session } from "./session.js";

let active: Session | undefined;

/** @internal */
export function checkBackend(user: string, backend: Backend): Backend {
  const methods = ["start", "send", "kill", "stop"] as const;
  if (backend?.parallelism >= 1 && methods.every((name) => typeof backend[name] === "function")) return backend;
  throw invalid(user, `a backend with parallelism, ${methods.join(", ")}`, backend);
}

/** Gathers settings, checking each at once, and makes a session. */
export class SessionBuilder {
  readonly #settings: [ConfigKey, string | number | boolean][] = [];
  readonly #passed = new Map<string, string>();
  readonly #open: (context: Context) => Session;
  readonly #setups: (() => unknown)[] = [];
  #backend: Backend | undefined;

  /** @internal */
  constructor(open: (context: Context) => Session) {
    this.#open = open;
  }

  /** Names the session, for the UI and for event logs. */
  appName(name: string): this {
    return this.config("app.name", name);
  }

  /**
   * Chooses where tasks run: `"local[*]"` (the default), `"local[N]"` or `"local"` for threads, `"processes[N]"` for
   * child processes, `"inline"` for the calling thread, or `"spark://host:port"` for a cluster.
   */
  master(master: string): this {
    return this.config("master", master);
  }

  /** Runs tasks on a backend of your own, in place of a master. */
  scheduler(backend: Backend): this {
    this.#backend = checkBackend("scheduler", backend);
    return this.config("master", "custom");
  }

  /**
   * Sets one of Lineal's settings. A key or a value that is wrong is an error now.
   *
   * @example
   * const own = Session.builder().config("executor.memory", "512m").create();
   * await own.stop();
   */
  config<K extends ConfigKey>(key: K, value: ConfigInput<K>): this;
  /** A setting of Spark's own, which is passed on to a cluster. With any other master it is an error. */
  config(key: `spark.${string}`, value: string | number | boolean): this;
  config(key: string, value: string | number | boolean): this {
    if (isSparkKey(key)) {
      this.#passed.set(key, String(value));
    } else {
      new Configuration().set(key as ConfigKey, value);
      this.#settings.push([key as ConfigKey, value]);
    }
    return this;
  }

  /**
   * Runs `f` on the driver when the session is made, and once in each executor before its first task. That includes
   * executors that replace lost ones. Use it to configure packages and to patch built-ins. `f` travels like any other
   * function, and may be asynchronous: jobs wait for it. Several functions run in the order in which they were given.
   *
   * @example
   * const own = Session.builder()
   *   .setup(() => Object.assign(globalThis, { unit: "km" }))
   *   .create();
   * await own.parallelize([5]).map((n) => `${n} ${Reflect.get(globalThis, "unit")}`).collect(); // ["5 km"]
   * await own.stop();
   */
  setup(f: () => unknown): this {
    if (typeof f !== "function") throw invalid("setup", "a function", f);
    this.#setups.push(f);
    return this;
  }

  /** Gives the same session each time, with these settings applied. It makes a new one if none is running. */
  getOrCreate(): Session {
    if (!active || active.isStopped) return (active = this.create());
    if (this.#backend && this.#backend !== active.context.backend) {
      throw new UsageError("FIXED_CONFIG_KEY", "The active session has another backend. Stop it, or use create().");
    }
    this.#apply(active.conf);
    this.#setUp(active);
    return active;
  }

  /** Makes a separate session, which `getOrCreate` does not share. */
  create(): Session {
    const conf = new Configuration();
    this.#apply(conf);
    const isDefaultMemory = conf.get("executor.memory") === undefined;
    if (isCluster(conf.get("master"))) conf.set("executor.memory", conf.get("executor.memory") ?? CLUSTER_MEMORY);
    const backend = this.#backend ?? backendFor(conf.getAll(), this.#passed);
    conf.set("executor.memory", conf.get("executor.memory") ?? localMemory(backend)).start();
    const session = this.#open(new Context(conf, backend, isDefaultMemory));
    try {
      this.#setUp(session);
    } catch (error) {
      void session.stop();
      throw error;
    }
    return session;
  }

  #setUp(session: Session): void {
    for (const f of this.#setups) session.context.scheduler.driver.setUp(f);
  }

  #apply(conf: Configuration): void {
    for (const [key, value] of this.#settings) conf.set(key, value);
    // Without a cluster these are unknown keys like any other, and `set` says so.
    if (!isCluster(conf.get("master"))) for (const [key, value] of this.#passed) conf.set(key as ConfigKey, value);
  }
}
