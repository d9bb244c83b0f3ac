/** Every page of a run, in one HTML file. */
import { randomUUID } from "node:crypto";
import { rename, rm, writeFile } from "node:fs/promises";
import { IOError } from "../../base/errors/lineal-error.js";
import type { Content } from "../../core/pictures/markup.js";
import { invalid } from "../../core/rdd/arguments.js";
import { documentOf } from "./document.js";
import { renderPage } from "./router.js";
import type { Run } from "./run.js";

const { setImmediate } = process.getBuiltinModule("timers/promises");

/** Pages are found by following links, nearest first, until the file is about this large. */
const MAX_LENGTH = 20 * 2 ** 20;

export async function exportHtml(run: Run): Promise<string> {
  const routes = new Set([
    "/",
    ...(run.classroom ? ["/teach"] : []),
    "/jobs",
    "/storage",
    "/executors",
    "/sql",
    "/streaming",
    "/settings",
  ]);
  const pages = new Map<string, Content>();
  let length = 0;
  for (const route of routes) {
    const { body } = renderPage(run, route, true);
    pages.set(route, body);
    if ((length += body.source.length) > MAX_LENGTH) break;
    for (const [, link] of body.source.matchAll(/ href="#(\/[\w/]*)"/g)) routes.add(link!);
    await setImmediate(); // The scheduler shares this thread.
  }
  return documentOf(run, pages.get("/"), pages);
}

export async function saveHtml(run: Run, path: string): Promise<void> {
  if (typeof path !== "string" || path === "") throw invalid("saveHtml", "the path of a file", path);
  const [html, draft] = [await exportHtml(run), `${path}.${randomUUID()}.tmp`];
  try {
    await writeFile(draft, html);
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    const reason = (cause as Error).message.replace(/, \w+ '.*/s, "");
    throw new IOError("CANNOT_WRITE_FILE", `Cannot write ${path}: ${reason}.`, { cause });
  }
}
