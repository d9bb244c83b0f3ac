/** Drives an exported playground as a student would, from a file and with no network. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll } from "vitest";
import { useBrowser } from "../ui/chromium";

export const LINEAL = join(__dirname, "../../../dist/tools/cli/main.js");
export const START = `import { Session } from "lineal";\nconst session = Session.builder().master("local[2]").create();\n`;

export class Playground {
  constructor(readonly page: Page) {}

  /** Waits until the worker has nothing to do, and the page has drawn that. */
  async settled(): Promise<this> {
    await this.drawn();
    await this.page.waitForSelector("#run-view[aria-busy=false]");
    return this;
  }

  drawn(): Promise<unknown> {
    return this.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));
  }

  async press(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
    await this.settled();
  }

  async key(key: string): Promise<void> {
    await this.page.keyboard.press(key);
    await this.settled();
  }

  async type(program: string): Promise<void> {
    await this.page.locator(".cm-content").fill(program);
  }

  /** Runs a program, or the one in the editor, to its end, and gives what it printed. */
  async run(program?: string): Promise<string> {
    if (program !== undefined) await this.type(program);
    await this.press("Run to the end");
    return this.output();
  }

  async output(tones = "*"): Promise<string> {
    return (await this.page.locator(`#output > ${tones}`).allTextContents()).join("").trimEnd();
  }

  async text(selector: string): Promise<string> {
    return (await this.page.locator(selector).allTextContents()).join(" ");
  }

  /** For each row of the picture, its name and the state of each partition. */
  states(): Promise<string[]> {
    return this.page.$$eval(".row", (rows) =>
      rows.map((row) => {
        const states = [...row.querySelectorAll(".state")].map(({ textContent }) => textContent.replace(/^\W+/, ""));
        return `${row.querySelector("b")!.textContent}: ${states.join(", ")}`;
      }),
    );
  }

  /** Steps forward until the sentence has this text, and gives the sentences on the way. */
  async stepTo(text: string): Promise<string[]> {
    return this.page.evaluate(async (wanted) => {
      const [said, position] = [[] as string[], document.querySelector<HTMLInputElement>("#position")!];
      while (!said.at(-1)?.includes(wanted)) {
        if (position.value === position.max) throw new Error(`No step says "${wanted}":\n${said.join("\n")}`);
        document.getElementById("forward")!.click();
        await new Promise((resolve) => requestAnimationFrame(resolve));
        said.push(document.getElementById("narration")!.textContent);
      }
      return said;
    }, text);
  }
}

interface Opener {
  /** Loads the page afresh. `address` is what follows the page's name, or a whole URL. */
  open(address?: string, options?: BrowserContextOptions): Promise<Playground>;
  /** Goes there in a page that tests share, since to load one costs as much as four runs. */
  visit(hash?: string): Promise<Playground>;
}

/** One export and one browser for a file of tests. */
export function usePlayground(): Opener {
  const openPage = useBrowser();
  const viewport = { width: 1366, height: 768 };
  let folder: string;
  let shared: Page | undefined;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "playground-"));
    execFileSync(process.execPath, [LINEAL, "playground", "--export", folder]);
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  const onDisk = (hash: string) => pathToFileURL(join(folder, "index.html")).href + hash;
  return {
    async open(address = "", options = {}) {
      const isServed = address.startsWith("http:");
      const page = await openPage(isServed ? address : onDisk(address), { offline: !isServed, viewport, ...options });
      return new Playground(page).settled();
    },
    async visit(hash = "") {
      await shared?.evaluate(async (wanted) => {
        if (location.hash === wanted) return;
        location.hash = wanted;
        await new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
      }, hash);
      shared ??= await openPage(onDisk(hash), { offline: true, viewport }, "file");
      return new Playground(shared).settled();
    },
  };
}
