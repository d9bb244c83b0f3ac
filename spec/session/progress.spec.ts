import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";

/** Runs a job whose second task logs and ends only once `ready` holds. Gives all that is written, in order. */
async function outputOf(setUp: string, ready: string): Promise<string> {
  const script = `
    const fs = require("fs");
    let seen = "";
    process.stderr.write = process.stdout.write = (text) => ((seen += text), fs.writeSync(1, text), true);
    const session = require("lineal").Session.builder().master("local").create();
    ${setUp};
    let started = Infinity;
    session.on("jobStart", () => (started = Date.now()));
    const poll = setInterval(() => { if (${ready}) process.env.GO = "1"; }, 20);
    session.range(0, 2, 1, 2).foreach(async (n) => {
      while (n === 1 && !process.env.GO) await new Promise((resume) => setTimeout(resume, 20));
      if (n === 1) console.log("from a task");
    }).finally(() => clearInterval(poll));`;
  const env = { ...process.env, TERM: "xterm" };
  return (await promisify(execFile)(process.execPath, ["-e", script], { env })).stdout;
}

const TERMINAL = "Object.assign(process.stderr, { isTTY: true, columns: 40 })";
const CLEAR = "\x1b[K";

it.concurrent(
  "a long job shows its stage on a terminal, and clears the line for a task's output and at the end",
  async () => {
    const output = await outputOf(TERMINAL, 'seen.includes("1/2")');
    expect(output).toContain(`\rStage 0 foreach [========        ] 1/2${CLEAR}\r`);
    expect(output).toContain(`\r${CLEAR}from a task\n`);
    expect(output.endsWith("\n") || output.endsWith(CLEAR)).toBe(true);
  },
);

it.concurrent.each([
  ["stderr is no terminal", ""],
  ["it is turned off", `${TERMINAL}; session.conf.set("ui.showConsoleProgress", false)`],
])("no progress is shown if %s", async (_, setUp) => {
  expect(await outputOf(setUp, "Date.now() > started + 1000")).toBe("from a task\n");
});
