import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { IOError, UsageError } from "../../base/errors/lineal-error.js";
import { render } from "../../core/pictures/markup.js";
import { invalid } from "../../core/rdd/arguments.js";
import { Command, obey } from "./commands.js";
import { contentPolicy, documentOf } from "./document.js";
import { exportHtml } from "./export.js";
import { renderPage } from "./router.js";
import type { Run } from "./run.js";
import { Updates } from "./updates.js";

const DEFAULT_PORT = 4040;
const LAST_PORT = 65_535;
const PORTS_TRIED = 100;
const MAX_COMMAND_BYTES = 4096;

export interface UiServer {
  readonly url: string;
  /** Has open pages fetch themselves again, soon. */
  readonly changed: () => void;
  close(): Promise<void>;
}

export async function serve(run: Run, port = DEFAULT_PORT): Promise<UiServer> {
  if (!(Number.isInteger(port) && port >= 0 && port <= LAST_PORT)) throw invalid("ui", "a port from 0 to 65535", port);
  const updates = new Updates(
    () => run.isLive && run.history.status.executors().some(({ task }) => task !== undefined),
  );
  const server = createServer((request, response) => {
    answer(request, response, run, updates).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else reply(response, error instanceof UsageError ? 400 : 500, (error as Error).message);
    });
  });
  await listen(server, port);
  let closing: Promise<void> | undefined;
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    changed: () => updates.changed(),
    close: () =>
      (closing ??= new Promise((closed) => {
        updates.close();
        server.close(() => closed()).closeAllConnections();
      })),
  };
}

/** Listens on 127.0.0.1, on the first free port from `first`. */
export async function listen(server: Server, first = DEFAULT_PORT): Promise<void> {
  const last = Math.min(first + PORTS_TRIED - 1, LAST_PORT);
  for (let port = first; ; port++) {
    try {
      return void (await once(server.listen(port, "127.0.0.1"), "listening"));
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      if (code === "EADDRINUSE" && port < last) continue;
      const reason = code === "EADDRINUSE" ? `ports ${first} to ${last} are all taken` : message;
      throw new IOError("CANNOT_OPEN_PORT", `Cannot serve the UI: ${reason}. Choose another port.`, { cause });
    }
  }
}

/**
 * Any web page can make a browser send requests to 127.0.0.1. It gives itself away by its Origin, or, if it has pointed
 * its own name at this address, by the Host. Any port will do, since a tunnel may change it.
 */
const isOurs = ({ headers: { host = "", origin } }: IncomingMessage): boolean =>
  /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host) && (origin === undefined || origin === `http://${host}`);

function reply(response: ServerResponse, status: number, body: string, type = "text/plain"): void {
  response.writeHead(status, { "content-type": `${type}; charset=utf-8` }).end(body);
}

async function answer(request: IncomingMessage, response: ServerResponse, run: Run, updates: Updates): Promise<void> {
  response
    .setHeader("cache-control", "no-store")
    .setHeader("x-content-type-options", "nosniff")
    .setHeader("cross-origin-resource-policy", "same-origin");
  if (!isOurs(request)) return reply(response, 403, "The UI answers only its own pages, at 127.0.0.1 or localhost.");
  response.setHeader("content-security-policy", `${contentPolicy()}; frame-ancestors 'none'`);

  const { method, url = "/" } = request;
  const [path] = url.split("?");
  if (path === "/command" && method === "POST") return command(request, response, run);
  if (method !== "GET" && method !== "HEAD")
    return reply(response.setHeader("allow", "GET, HEAD"), 405, "Pages can only be read.");
  if (path === "/") return reply(response, 200, documentOf(run, renderPage(run, "/").body), "text/html");
  if (path === "/updates") return updates.subscribe(response);
  if (path === "/export.html") return reply(response, 200, await exportHtml(run), "text/html");
  if (!url.startsWith("/page/")) return reply(response, 404, "There is no such page.");
  const { body, isFound } = renderPage(run, url.slice("/page".length));
  reply(response, isFound ? 200 : 404, render(body), "text/html");
}

async function command(request: IncomingMessage, response: ServerResponse, { classroom }: Run): Promise<void> {
  if (!classroom) return reply(response, 403, "This needs teaching mode: session.ui({ teaching: true }).");
  const { "content-type": type, "content-length": length } = request.headers;
  const isReadable = type === "application/json" && Number(length) <= MAX_COMMAND_BYTES;
  const given: unknown = isReadable && (await json(request).catch(() => undefined));
  if (!Command.is(given)) return reply(response, 400, "That is not a command.");
  await obey(given, classroom);
  response.writeHead(204).end();
}
