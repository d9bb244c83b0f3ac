import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** With none of these, Playwright uses its own, or says how to install it. */
const executablePath =
  process.env["LINEAL_CHROMIUM"] ??
  (process.env["PATH"] ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

type Open = (url: string, options?: BrowserContextOptions, lasts?: "test" | "file") => Promise<Page>;

/** One browser for a file of tests. A page fails the test in which it throws, breaks its policy or asks another origin for anything. */
export function useBrowser(): Open {
  let browser: Browser;
  const faults: string[] = [];
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser?.close());
  return async (url, options, lasts = "test") => {
    const page = await browser.newPage(options);
    const home = url.startsWith("file:") ? url.split("#")[0]! : `${new URL(url).origin}/`;
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on(
      "request",
      (request) => [home, "blob:"].some((start) => request.url().startsWith(start)) || faults.push(request.url()),
    );
    if (lasts === "test") onTestFinished(() => page.close());
    await page.goto(url);
    return page;
  };
}
