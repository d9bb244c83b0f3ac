import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import type { Page } from "playwright-core";
import { describe, expect, it, onTestFinished } from "vitest";
import { ownFolder, ownSession } from "../../support/backends";
import { useBrowser } from "./chromium";
import { cellsIn } from "./pages";

const open = useBrowser();
const LINEAL = join(__dirname, "../../../dist/tools/cli/main.js");
const PROJECTOR = { viewport: { width: 1024, height: 768 } };

/** Starts a command that serves the UI, and gives its address. */
async function serving(...args: string[]): Promise<string> {
  const child = spawn(process.execPath, [LINEAL, ...args, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(child, "close");
  onTestFinished(async () => void (child.kill("SIGINT"), await ended));
  return /http:\S+/.exec(String(await Promise.race([once(child.stdout, "data"), ended])))![0];
}

const see = (page: Page, text: string | RegExp) => page.locator("main").getByText(text).first().waitFor();
const press = (page: Page, name: string) => page.getByRole("button", { name }).click();
const follow = (page: Page, name: string | RegExp) => page.getByRole("link", { name, exact: true }).first().click();
const cells = async (page: Page, state: string) => cellsIn(await page.locator("main").innerHTML(), state);

describe("lineal demo", () => {
  it("zooms a picture, keeps that through an update, and pans it", async () => {
    const page = await open(await serving("demo"), PROJECTOR);
    await see(page, "Computed 20 of 20 partitions.");
    const box = async () => (await page.locator("svg.lineage").boundingBox())!;
    const before = await box();
    for (let i = 0; i < 3; i++) await press(page, "Zoom in");
    await press(page, "Run collect again");
    await see(page, "The answer is the same");
    const zoomed = await box();
    expect(zoomed.width / before.width).toBeCloseTo(1.4 ** 3, 1);

    await page.mouse.move(200, 400);
    await page.mouse.down();
    await page.mouse.move(200, 300, { steps: 4 });
    await page.mouse.up();
    expect((await box()).y).toBeLessThan(zoomed.y - 50);
    await press(page, "Fit the picture");
    expect((await box()).height).toBeLessThan(768);
  });

  it("destroys a cached partition, and then a shuffle file too, and lights up just what is missing", async () => {
    const page = await open(await serving("demo"), PROJECTOR);
    await see(page, "Computed 20 of 20 partitions.");
    await see(page, ".reduceByKey((a, b) => a + b)");
    const picture = (await page.locator("svg.lineage").boundingBox())!;
    expect(picture.y + picture.height).toBeLessThan(768);

    await press(page, "Destroy partition 2 of filter");
    await see(page, "Destroyed:");
    expect(await cells(page, "lost")).toEqual({ "filter #4": [2] });
    await press(page, "Run collect again");
    await see(page, "The answer is the same as job 0's.");
    expect(await cells(page, "computed")).toEqual({ "reduceByKey #3": [2], "filter #4": [2] });
    await see(page, "skipped");
    expect(await page.locator(".program .lit").count()).toBe(2);

    await page.getByRole("button", { name: "Destroy shuffle file 1" }).press("Enter");
    await press(page, "Destroy partition 0 of filter");
    await see(page, "shuffle file 1 of stage 0; partition 0 of filter #4");
    await press(page, "Run collect again");
    await see(page, "The answer is the same as job 1's.");
    expect(await cells(page, "computed")).toEqual({
      "parallelize #0": [1],
      "flatMap #1": [1],
      "map #2": [1],
      "shuffle files": [1],
      "reduceByKey #3": [0],
      "filter #4": [0],
    });
  });
});

describe("the live UI", () => {
  it("destroys an executor, and computes again what it held", async () => {
    const session = ownSession("local[2]");
    const page = await open((await session.ui({ port: 0, teaching: true })).url);
    await session.range(0, 60, 1, 6).cache().collect();
    const held = session.status.storage().flatMap(({ executor, partition }) => (executor === "0" ? partition : []));
    await see(page, "Computed 6 of 6 partitions.");
    await press(page, "Destroy executor 0");
    await see(page, "Destroyed:");
    expect(await cells(page, "lost")).toEqual({ "range #0": held });
    await press(page, "Run collect again");
    await see(page, "The answer is the same");
    expect(await cells(page, "computed")).toEqual({ "range #0": held });
  });

  it("follows a job as it runs, keeps the reader's place, and says when the session has ended", async () => {
    const session = ownSession("local[2]");
    const page = await open((await session.ui({ port: 0 })).url);
    await see(page, "Nothing has run yet");
    const gate = join(ownFolder(), "gate");
    const job = session.range(0, 4, 1, 4).foreach(async (n) => {
      while (n === 3 && !process.getBuiltinModule("fs").existsSync(gate))
        await new Promise((resume) => setTimeout(resume, 20));
    });
    await follow(page, /foreach/);
    await see(page, "Job 0: foreach");
    await see(page, "3/4");
    expect(await cells(page, "running")).toMatchObject({ "range #0": [3] });
    await page.getByRole("link", { name: /foreach/ }).focus();
    writeFileSync(gate, "");
    await job;
    await see(page, "4/4");
    expect(await page.locator(":focus").textContent()).toBe("0foreach");
    await session.stop();
    await page.locator("header").getByText("ended").waitFor();
  });

  it("shows users' text as text, on every page and in an export", async () => {
    const TEXT = `</template></script><b id="injected">"'&amp;`;
    const session = ownSession("inline", { "app.name": TEXT, "task.maxFailures": 1 });
    const ui = await session.ui({ port: 0, teaching: true });
    await session
      .range(1)
      .foreach(() => {
        throw new Error(TEXT);
      })
      .catch(() => undefined);
    let query = -1;
    session.on("query", ({ id }) => (query = id));
    await session.sql(`SELECT id AS \`${TEXT}\` FROM range(2)`).collect();
    await session.parallelize([TEXT]).collect();
    const file = join(ownFolder(), "run.html");
    await ui.saveHtml(file);

    const routes = ["/jobs/0", "/jobs/0/stages/0", `/sql/${query}`, "/settings"];
    for (const [home, own] of [
      [ui.url, ["/teach"]],
      [pathToFileURL(file).href, []],
    ] as const) {
      for (const route of [...routes, ...own]) {
        const page = await open(home);
        await page.goto(`${home}#${route}`);
        await see(page, '</template></script><b id="injected">');
        expect(await page.title()).toBe(`${TEXT} · Lineal`);
        expect(await page.locator("#injected").count()).toBe(0);
      }
    }
  });

  it("keeps a stage of 10,000 tasks small, and lets the reader sort and page it", async () => {
    const session = ownSession("inline");
    await session.range(0, 10_000, 1, 10_000).foreachPartition((_, { partitionId, attempt }) => {
      if (partitionId === 7777 && attempt === 0) throw new Error("a needle");
    });
    const page = await open(`${(await session.ui({ port: 0 })).url}/#/jobs/0/stages/0`);
    await see(page, "10,000/10,000");
    expect(await page.locator("main *").count()).toBeLessThan(2500);
    expect(await page.locator(".bar.failed").count()).toBe(1);
    const firstRow = page.locator("table").last().locator("tbody tr").first();
    expect(await firstRow.textContent()).toMatch(/^7777.*a needle/);
    await follow(page, "Retry");
    await see(page, "Retry ↓");
    expect(await firstRow.textContent()).toMatch(/^7777.*succeeded/);
    await follow(page, "Last");
    await see(page, "10,001 to 10,001 of 10,001");
  });

  it("fits a projector on every page, follows the system's theme, and switches it", async () => {
    const session = ownSession("local[2]");
    const { url } = await session.ui({ port: 0, teaching: true });
    await session.sql("SELECT id % 3, count(*) FROM range(99) a JOIN range(9) b USING (id) GROUP BY 1").collect();
    const pairs = session
      .range(0, 99, 1, 12)
      .keyBy((n) => n)
      .cache();
    await pairs.join(pairs).count();
    const page = await open(url, { ...PROJECTOR, colorScheme: "dark" });
    const job = session.status.jobs().at(-1)!;
    const headings = {
      "/teach": "Lose it",
      "/jobs": "Jobs",
      [`/jobs/${job.id}`]: "Job ",
      [`/jobs/${job.id}/stages/${job.stages[0]!.id}`]: "Stage ",
      "/storage": "Storage",
      "/executors": "Executors",
      "/sql": "SQL",
      "/settings": "Settings",
    };
    for (const [route, name] of Object.entries(headings)) {
      await page.goto(`${url}/#${route}`);
      await page.getByRole("heading", { level: 1, name }).waitFor();
      expect(await page.evaluate("document.documentElement.scrollWidth"), route).toBeLessThanOrEqual(1024);
    }
    const red = async () =>
      Number(/\d+/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor"))![0]);
    expect(await red()).toBeLessThan(50);
    await press(page, "Switch between light and dark");
    expect(await red()).toBeGreaterThan(200);
  });
});

describe("a saved run", () => {
  async function tour(page: Page) {
    await follow(page, /^1 ?count/);
    await see(page, "Job 1: count");
    expect(await cells(page, "computed")).toEqual({ "repartition #2": [1], "count #4": [0, 1] });
    await follow(page, "Stage 0 · skipped");
    await see(page, "Skipped");
    await page.goBack();
    await see(page, "Job 1: count");
    await follow(page, "Storage");
    await see(page, "2 of 2 partitions cached");
  }

  it("looks the same from lineal history, from its export, and from the Export button", async () => {
    const folder = ownFolder();
    const session = ownSession("inline", { "eventLog.dir": folder });
    const cached = session.range(0, 9, 1, 3).repartition(2).cache();
    await cached.count();
    await session.faults.dropPartition(cached, 1);
    await cached.count();
    await session.stop();

    const page = await open(await serving("history", folder));
    await tour(page);
    const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "Export")]);
    await download.saveAs(join(folder, "button.html"));
    await promisify(execFile)(process.execPath, [LINEAL, "history", folder, "--export", join(folder, "command.html")]);
    for (const name of ["button.html", "command.html"])
      await tour(await open(pathToFileURL(join(folder, name)).href, { offline: true }));
  });
});

it("a standalone SVG is well formed, and no text leaves its card or the picture", async () => {
  const session = ownSession("inline");
  const pairs = session
    .parallelize(["<a & b>", "a rather long record, as records go"], 2)
    .keyBy((text) => text.length)
    .persist("MEMORY_AND_DISK");
  const joined = pairs.leftOuterJoin(pairs.mapPartitionsWithIndex((_, items) => items).repartition(12), 2);
  for (const svg of [joined.toSvg(), (await session.trace(() => joined.collect())).toSvg()]) {
    const file = join(ownFolder(), "picture.svg");
    writeFileSync(file, svg);
    const page = await open(pathToFileURL(file).href);
    expect(await page.locator("parsererror").count()).toBe(0);
    const strays = await page.evaluate(`[...document.querySelectorAll("text")].filter((text) => {
      const frame = text.parentNode.querySelector(":scope > rect") ?? document.querySelector(".paper");
      return text.getBoundingClientRect().right > frame.getBoundingClientRect().right;
    }).map((text) => text.textContent)`);
    expect(strays).toEqual([]);
    expect(await page.locator(".card").count()).toBeGreaterThan(8);
  }
});
