/** Runs a notebook's cells, which are TypeScript, or SQL after a line `%%sql`. */
import { types } from "node:util";
import { LinealError, UsageError } from "../../base/errors/lineal-error.js";
import type { Session } from "../../session/session.js";
import { evaluate } from "../shell/evaluation.js";
import { failureText } from "../shell/failure-text.js";
import { namedSession } from "../shell/globals.js";
import type { Interruption } from "../shell/interruption.js";
import { statementsOf } from "../shell/sql-script.js";
import { type Bundle, bundleOf } from "./display.js";
import type { Output } from "./output.js";
import { withProgressBar } from "./progress-bar.js";

export const SQL_CELL = /^\s*%%sql\b/;

export class Cells {
  /** The number that Jupyter shows beside the latest cell. */
  count = 0;
  /** Displays are worked out side by side, and shown in the order in which they were asked for. */
  #displayed: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly session: Session,
    private readonly output: Output,
    private readonly interruption: Interruption,
  ) {}

  /** Shows a value in the middle of a cell. */
  readonly display = (value: unknown): Promise<void> => {
    const shown = Promise.all([bundleOf(value), this.#displayed]).then(([data]) =>
      this.output.publish("display_data", { data, metadata: {} }),
    );
    this.#displayed = shown.catch(() => {});
    return shown.then(); // A promise of the caller's own, so that a failure is reported if nobody waits for it.
  };

  /** Gives the content of the reply. */
  async run(code: string, isCounted: boolean): Promise<object> {
    const { output, interruption } = this;
    const execution_count = isCounted ? ++this.count : this.count;
    output.publish("execute_input", { code, execution_count });
    try {
      const work = (): Promise<Bundle | undefined> => interruption.during(() => this.#resultOf(code));
      const data = await withProgressBar(interruption.sessions, output, work);
      if (data) output.publish("execute_result", { data, metadata: {}, execution_count });
      return { status: "ok", execution_count, user_expressions: {}, payload: [] };
    } catch (error) {
      output.publish("error", described(error));
      return { status: "error", execution_count, ...described(error) };
    } finally {
      output.flush();
    }
  }

  async #resultOf(code: string): Promise<Bundle | undefined> {
    const magic = /^\s*(%\S+)/.exec(code)?.[1];
    if (magic !== undefined && !SQL_CELL.test(code)) {
      throw new UsageError(
        "UNKNOWN_MAGIC",
        `This kernel has no ${magic}. A cell is TypeScript, or SQL after a line %%sql.`,
      );
    }
    const value = await (magic === undefined ? evaluate(code, this.count) : this.#runSql(code));
    const bundle = value === undefined ? undefined : await bundleOf(value);
    await this.#displayed;
    return bundle;
  }

  /** Shows the rows of each statement, and gives those of the last. */
  async #runSql(code: string): Promise<unknown> {
    const session = await namedSession(this.session);
    let last: unknown;
    for (const statement of statementsOf(code.replace("%%sql", "     "))) {
      if (last !== undefined) await this.display(last);
      const result = await session.sql(statement).ready();
      last = result.columns.length > 0 ? result : undefined;
    }
    return last;
  }
}

/** Of a stack, only the frames in cells mean anything to the reader. */
export function described(error: unknown): { ename: string; evalue: string; traceback: string[] } {
  const isError = types.isNativeError(error);
  const frames = (isError ? String(error.stack) : "")
    .split("\n")
    .filter((line) => /^\s+at .*\bcell-\d+:\d+/.test(line));
  return {
    ename: error instanceof LinealError ? error.code : isError ? error.name : "Error",
    evalue: isError ? error.message : failureText(error),
    traceback: [failureText(error), ...frames],
  };
}
