/*
 * One query at a time may use a checkpoint. Each puts a claim into a folder and then looks for others. Of two at once, at
 * least one sees the other, and steps back. A query checks that its claim is still there before each write, so one that
 * only seemed dead stops when it wakes up.
 */
import { randomUUID } from "node:crypto";
import { UsageError } from "../../../base/errors/lineal-error.js";
import { isAbandoned, ownerTag } from "../../../base/files/owner.js";
import type { Store } from "./store.js";

/** A claim that has not been renewed for this long is taken for that of a dead process. */
const LEASE_MS = 30_000;
const ATTEMPTS = 3;

/** The claims of this process that are in use. Any other with its tag was left by an earlier process of the same id. */
const held = new Set<string>();

export class Lock {
  readonly #name = `${ownerTag()}_${randomUUID()}`;
  #timer: NodeJS.Timeout | undefined;
  #renewing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly claims: Store,
    private readonly location: string,
  ) {}

  async take(): Promise<void> {
    held.add(this.#name);
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      await this.#stamp();
      const rivals = (await this.claims.list()).filter((name) => name !== this.#name);
      if ((await Promise.all(rivals.map((name) => this.#isDead(name)))).every(Boolean)) {
        for (const name of rivals) await this.claims.remove(name);
        this.#timer = setInterval(() => this.#renew(), LEASE_MS / 6);
        this.#timer.unref();
        return;
      }
      await this.claims.remove(this.#name);
      await new Promise((resume) => setTimeout(resume, Math.random() * 50));
    }
    throw new UsageError(
      "CHECKPOINT_IN_USE",
      `Another query is using the checkpoint in ${this.location}. Stop it, or give this one a folder of its own. ` +
        `If it was killed on another machine, the checkpoint is free ${LEASE_MS / 1000} seconds later.`,
    );
  }

  async check(): Promise<void> {
    if ((await this.claims.read(this.#name)) !== undefined) return;
    const message = `The checkpoint in ${this.location} was removed, or taken over by another query while this one stalled.`;
    throw new UsageError("CHECKPOINT_IN_USE", message);
  }

  async release(): Promise<void> {
    clearInterval(this.#timer);
    await this.#renewing;
    held.delete(this.#name);
    await this.claims.remove(this.#name);
  }

  #stamp(): Promise<void> {
    return this.claims.write(this.#name, String(Date.now()));
  }

  /** A failure shows at the next check. */
  #renew(): void {
    this.#renewing = this.#renewing
      .then(() => this.check())
      .then(() => this.#stamp())
      .catch(() => undefined);
  }

  async #isDead(name: string): Promise<boolean> {
    const owner = name.split("_")[0]!;
    if (owner === ownerTag()) return !held.has(name);
    return isAbandoned(owner) || !(Date.now() - Number(await this.claims.read(name)) <= LEASE_MS);
  }
}
