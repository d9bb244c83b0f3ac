/** The playground as the build has left it: one page that needs nothing else, and the lessons that are in it. */
import { copyFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { IOError } from "../../base/errors/lineal-error.js";
import { fileFailure } from "../../base/files/failures.js";
import { listen } from "../ui/server.js";
import type { Lesson } from "./protocol.js";

const built = (name: string): string => join(__dirname, "site", name);

/** Begins each page that Lineal has written, which tells it from a page of someone else's. */
export const SIGNATURE = "<!doctype html>\n<!-- Lineal playground";

export const readLessons = (): Lesson[] => JSON.parse(readFileSync(built("lessons.json"), "utf8")) as Lesson[];

/** Writes `index.html` into a folder, and gives its path. It replaces only an earlier export. */
export function exportSite(folder: string): string {
  const page = resolve(folder, "index.html");
  try {
    if (existsSync(page) && !readFileSync(page, "utf8").startsWith(SIGNATURE))
      throw new IOError("PATH_EXISTS", `${page} already exists, and is not a playground. Choose another folder.`);
    mkdirSync(folder, { recursive: true });
    copyFileSync(built("index.html"), page);
  } catch (error) {
    throw fileFailure("write", page, error);
  }
  return page;
}

/** Serves the page on 127.0.0.1 until the process ends, and gives its address. */
export async function serveSite(port: number | undefined): Promise<string> {
  const page = readFileSync(built("index.html"));
  const server = createServer(({ url = "" }, response) => {
    if (/^\/(index\.html)?(\?|$)/.test(url))
      response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(page);
    else response.writeHead(404, { "content-type": "text/plain" }).end("Not found");
  });
  await listen(server, port);
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}
