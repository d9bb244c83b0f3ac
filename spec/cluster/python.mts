/** A virtual environment with Spark, an S3 server and the Python checkers. Run this file to make it and print its bin folder. */
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const pathTo = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export function pythonTools(home = pathTo("../../.venv"), requirements = pathTo("requirements.txt")): string {
  const [wanted, stamp] = [readFileSync(requirements, "utf8"), `${home}/installed.txt`];
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    const run = (program: string, ...args: string[]): unknown =>
      execFileSync(program, args, { stdio: ["ignore", 2, 2] });
    if (!existsSync(`${home}/bin/pip`)) run("python3", "-m", "venv", home);
    run(`${home}/bin/pip`, "install", "--quiet", "--no-compile", "--disable-pip-version-check", "-r", requirements);
    writeFileSync(stamp, wanted);
  }
  return `${home}/bin`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(pythonTools());
