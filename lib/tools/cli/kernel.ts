import path from "node:path";
import { readConnection } from "../kernel/connection.js";
import { installKernel } from "../kernel/install.js";
import { runKernel } from "../kernel/kernel.js";
import { type Command, CommandLineError, parseCommandLine } from "./command.js";
import { SESSION_HELP, SESSION_OPTIONS, withSession } from "./session-options.js";

const help = `Usage: lineal kernel install [options]
       lineal kernel run <connection file> [options]

"install" registers Lineal with Jupyter, as the kernel "lineal". Jupyter then calls "run", with the same options.
Both need the package zeromq: npm install zeromq

Options:
      --prefix folder     Install in folder/share/jupyter, such as a virtual environment's, and not for this user
${SESSION_HELP}
`;

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, { ...SESSION_OPTIONS, prefix: { type: "string" } });
  const [action = "", ...files] = positionals;
  if (!((action === "install" && files.length === 0) || (action === "run" && files.length === 1))) {
    throw new CommandLineError(
      'Give "kernel install", or "kernel run" and a connection file. See "lineal kernel --help".',
    );
  }
  if (files[0] !== undefined) {
    const connection = readConnection(files[0]);
    await withSession("lineal kernel", values, (session) => runKernel(session, connection));
    process.exit(); // Whatever a cell has left running.
  }
  await withSession("lineal kernel", { master: values.master, conf: values.conf }, async () => {}); // To check them now.
  const { prefix, ...passed } = values;
  const options = Object.entries(passed).flatMap(([name, given]) => [given].flat().map((one) => `--${name}=${one}`));
  const argv = [process.execPath, path.join(__dirname, "main.js"), "kernel", "run", "{connection_file}", ...options];
  process.stdout.write(`Installed the kernel "lineal" in ${installKernel(argv, prefix)}\n`);
}

export const command: Command = { help, run };
