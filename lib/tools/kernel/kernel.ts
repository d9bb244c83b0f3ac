/** Lineal as a Jupyter kernel: what it answers to each kind of request. */
import { inspect } from "node:util";
import { onDemand } from "../../base/on-demand.js";
import type { Session } from "../../session/session.js";
import { completeness } from "../shell/cell.js";
import { completeCode, valueAt } from "../shell/completion.js";
import { failureText } from "../shell/failure-text.js";
import { installGlobals, namedSession } from "../shell/globals.js";
import { Interruption } from "../shell/interruption.js";
import { completeSql } from "../shell/sql-script.js";
import { Cells, described, SQL_CELL } from "./cells.js";
import { Channels } from "./channels.js";
import type { Connection } from "./connection.js";
import { Output } from "./output.js";
import { type Message, PROTOCOL_VERSION } from "./wire.js";

const manifest = onDemand<{ version: string }>(module, "../../../package.json");
const ORPHAN_CHECK_MS = 1000;

const kernelInfo = (): object => ({
  protocol_version: PROTOCOL_VERSION,
  implementation: "lineal",
  implementation_version: manifest().version,
  language_info: {
    name: "typescript",
    version: process.versions.node,
    mimetype: "text/typescript",
    file_extension: ".ts",
    codemirror_mode: "typescript",
    pygments_lexer: "typescript",
  },
  banner: "Lineal. A cell is TypeScript, or SQL after a line %%sql. The session is `session`.",
  help_links: [],
});

/** Jupyter counts characters, and JavaScript their halves. */
const lengthOf = (text: string): number => [...text].length;

export async function runKernel(session: Session, connection: Connection): Promise<void> {
  const channels = new Channels(connection);
  const output = new Output(channels);
  const interruption = new Interruption(session);
  const cells = new Cells(session, output, interruption);

  async function reply(request: Message, followsFailure: boolean): Promise<object | undefined> {
    const { content } = request;
    const code = typeof content["code"] === "string" ? content["code"] : "";
    const before = (): string => [...code].slice(0, Number(content["cursor_pos"] ?? Infinity)).join("");
    switch (request.header.msg_type) {
      case "execute_request":
        if (followsFailure) return { status: "aborted", execution_count: cells.count };
        output.flush();
        output.parent = request;
        return cells.run(code, content["silent"] !== true && content["store_history"] !== false);
      case "complete_request": {
        const { prefix, matches } = SQL_CELL.test(code)
          ? completeSql(await namedSession(session), before())
          : await completeCode(before());
        const end = lengthOf(before());
        return { matches, cursor_start: end - lengthOf(prefix), cursor_end: end, metadata: {} };
      }
      case "inspect_request": {
        const found = await valueAt(code, before().length);
        return { found: !!found, data: found ? { "text/plain": inspect(found[0]) } : {}, metadata: {} };
      }
      case "is_complete_request": {
        const status = SQL_CELL.test(code) ? "complete" : completeness(code);
        return status === "incomplete" ? { status, indent: "" } : { status };
      }
      case "kernel_info_request":
        return kernelInfo();
      case "history_request":
        return { history: [] }; // A notebook is its own history.
      case "comm_info_request":
        return { comms: {} };
      case "interrupt_request":
        return (interruption.interrupt(), {});
      case "shutdown_request":
        setImmediate(() => void channels.close());
        return { restart: content["restart"] === true };
      default:
        return undefined;
    }
  }

  installGlobals(session);
  Object.assign(globalThis, { display: cells.display });
  await interruption.isArmed;
  const parent = process.ppid;
  // Jupyter sets this if the kernel should not outlive it.
  if (process.env["JPY_PARENT_PID"])
    setInterval(() => process.ppid === parent || void channels.close(), ORPHAN_CHECK_MS).unref();
  for (const stray of ["uncaughtException", "unhandledRejection"]) {
    process.on(stray, (error: unknown) => process.stderr.write(`${failureText(error)}\n`));
  }
  const release = output.capture();
  try {
    await channels.serve((request, followsFailure) =>
      reply(request, followsFailure).then(
        (content) => content && { status: "ok", ...content },
        (error: unknown) => ({ status: "error", ...described(error) }),
      ),
    );
  } finally {
    release();
    await Promise.all([channels.close(), interruption.close()]);
  }
}
