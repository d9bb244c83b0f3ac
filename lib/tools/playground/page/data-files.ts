import type { DataFile } from "../protocol.js";
import { byId, element, inputById, redraw } from "./dom.js";

const MAX_BYTES = 50 * 2 ** 20;

interface Listener {
  added(name: string): void;
  refused(reason: string): void;
}

/** The files that the student has dropped on the page. They stay in this tab, and each run gets a copy. */
export class DataFiles {
  readonly #files = new Map<string, DataFile>();

  constructor(private readonly listener: Listener) {
    const input = inputById("file");
    byId("add-file").addEventListener("click", () => input.click());
    input.addEventListener("change", () => void this.#add([...input.files!]).then(() => (input.value = "")));
    addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      void this.#add([...event.dataTransfer.files]);
    });
  }

  get all(): DataFile[] {
    return [...this.#files.values()];
  }

  async #add(files: readonly File[]): Promise<void> {
    for (const file of files) {
      const { name, size } = file;
      const bytes = size > MAX_BYTES ? undefined : await file.arrayBuffer().catch(() => undefined);
      if (bytes) this.#files.set(name, { name, bytes: new Uint8Array(bytes) });
      if (bytes) this.listener.added(name);
      else
        this.listener.refused(
          size > MAX_BYTES
            ? `${name} is over 50 MB. Use a part of it here, or run Lineal in Node.`
            : `${name} cannot be read. Is it a folder?`,
        );
    }
    this.#draw();
  }

  #draw(): void {
    const remove = (name: string) => () => (this.#files.delete(name), this.#draw());
    redraw(
      byId("files"),
      ...[...this.#files.keys()].map((name) =>
        element("button", { class: "file", "aria-label": `Remove ${name}`, click: remove(name) }, `${name} ✕`),
      ),
    );
  }
}
