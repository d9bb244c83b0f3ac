import { UsageError } from "../../../base/errors/lineal-error.js";
import type { GroupState, StateOptions } from "../../dataframe/group-state.js";
import { invalidArgument } from "../../dataframe/invalid-argument.js";
import { microsIn } from "../duration.js";
import type { Clock, Row } from "./turn.js";

export type Timeout = StateOptions<unknown, unknown>["timeout"];

/** Turns a user's state into a row, which checks it, and back. */
export interface StateCodec {
  encode(state: unknown): Row;
  decode(row: Row): unknown;
}

/** The `GroupState` of one call of a user's function. */
export class KeyState implements GroupState<unknown> {
  /** The time that the timeout must pass, in microseconds. */
  timer: number | null = null;

  constructor(
    public row: Row | null,
    readonly hasTimedOut: boolean,
    private readonly setting: { readonly codec: StateCodec; readonly timeout: Timeout; readonly clock: Clock },
  ) {}

  get exists(): boolean {
    return this.row !== null;
  }

  get(): unknown {
    if (this.row) return this.getOption();
    throw new UsageError("NO_STATE", "This key has no state yet. Check state.exists, or use state.getOption().");
  }

  getOption(): unknown {
    return this.row ? this.setting.codec.decode(this.row) : undefined;
  }

  update(state: unknown): void {
    this.row = this.setting.codec.encode(state);
  }

  remove(): void {
    this.row = null;
  }

  setTimeoutTimestamp(time: Date | number): void {
    this.#require("eventTime", "setTimeoutTimestamp");
    const millis = time instanceof Date ? time.getTime() : time;
    if (!Number.isFinite(millis) || Math.abs(millis) > 8.64e15)
      throw invalidArgument("setTimeoutTimestamp", "a Date or milliseconds", time);
    const watermark = this.getCurrentWatermarkMs() ?? -Infinity;
    if (millis < watermark) {
      const [asked, least] = [millis, watermark].map((one) => new Date(one).toISOString());
      const advice = "Use the later of that time and state.getCurrentWatermarkMs().";
      throw new UsageError("INVALID_ARGUMENT", `The timeout ${asked} is before the watermark ${least}. ${advice}`);
    }
    this.timer = Math.floor(millis) * 1000;
  }

  setTimeoutDuration(duration: string | number): void {
    this.#require("processingTime", "setTimeoutDuration");
    this.timer = this.setting.clock.timestamp * 1000 + microsIn(duration, "setTimeoutDuration");
  }

  getCurrentWatermarkMs(): number | undefined {
    const { watermark } = this.setting.clock;
    return watermark === null ? undefined : watermark / 1000;
  }

  getCurrentProcessingTimeMs(): number {
    return this.setting.clock.timestamp;
  }

  #require(timeout: Timeout, method: string): void {
    if (this.setting.timeout === timeout) return;
    throw new UsageError("INVALID_ARGUMENT", `${method} needs { timeout: "${timeout}" } in flatMapGroupsWithState.`);
  }
}
