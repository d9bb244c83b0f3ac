/** Builds the playground from the compiled files in `dist/`. It is the last step of `npm run build`. */
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { documentOf } from "./document.js";
import { readTutorial } from "./lessons.js";
import { browserFiles, ROOT } from "./modules.js";
import { gapsIn } from "./seam.js";
import { workerScript } from "./worker-script.js";

const SITE = join(ROOT, "dist/tools/playground/site");

/** A test may be reading the last build. */
function replace(name: string, text: string): void {
  const draft = join(SITE, `${name}.${process.pid}`);
  writeFileSync(draft, text);
  renameSync(draft, join(SITE, name));
}

async function buildSite(): Promise<void> {
  const files = browserFiles();
  const gaps = gapsIn(files);
  if (gaps.length > 0) throw new Error(gaps.join("\n"));
  const [worker, lessons] = await Promise.all([workerScript(files), readTutorial(join(ROOT, "docs/tutorial"))]);
  mkdirSync(SITE, { recursive: true });
  replace("index.html", await documentOf(worker, lessons));
  replace("lessons.json", JSON.stringify(lessons));
}

buildSite().catch((error: unknown) => {
  process.stderr.write(`The playground cannot be built.\n${(error as Error).message}\n`);
  process.exitCode = 1;
});
