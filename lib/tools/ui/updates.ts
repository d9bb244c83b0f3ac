import type { ServerResponse } from "node:http";

// Taken from the module, so that a test's fake timers do not see them.
const { setTimeout, clearTimeout } = process.getBuiltinModule("timers");

const INTERVAL_MS = 250;

/** Tells open pages, by server-sent events, that they are out of date. With no page open it costs nothing. */
export class Updates {
  readonly #pages = new Set<ServerResponse>();
  #timer: NodeJS.Timeout | undefined;

  /** While work is under way, the clocks on a page move even if nothing happens. */
  constructor(private readonly isBusy: () => boolean) {}

  subscribe(response: ServerResponse): void {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("retry: 1000\n\n");
    response.on("close", () => this.#pages.delete(response));
    this.#pages.add(response);
    this.changed();
  }

  changed(): void {
    if (this.#timer || this.#pages.size === 0) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      for (const page of this.#pages) if (!page.writableNeedDrain) page.write("data: changed\n\n");
      if (this.isBusy()) this.changed();
    }, INTERVAL_MS).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#pages.clear();
  }
}
