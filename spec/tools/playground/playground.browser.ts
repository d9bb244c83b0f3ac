import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { format } from "node:util";
import { readLessons } from "#lib/tools/playground/site";
import * as fc from "fast-check";
import { Session } from "lineal";
import { describe, expect, it, onTestFinished } from "vitest";
import { programs } from "./pipelines";
import { LINEAL, type Playground, START, usePlayground } from "./playground";

const { open, visit } = usePlayground();
const tidy = (text: string) => text.replace(/ +$/gm, "").trim();

/** What a program prints in Node. It is given `session`. */
async function inNode(body: string): Promise<string> {
  const session = Session.builder().master("local[2]").create();
  const lines: string[] = [];
  try {
    const log = (...values: unknown[]) => lines.push(format(...values));
    await new Function("session", "console", `"use strict"; return (async () => {${body}\n})()`)(session, { log });
  } finally {
    await session.stop();
  }
  return lines.join("\n");
}

it.each(readLessons())(
  "lesson $number prints what its page says, and checks predictions",
  async ({ name, questions }) => {
    const markdown = readFileSync(join(__dirname, `../../../docs/tutorial/${name}.md`), "utf8");
    const [example, exercise] = Array.from(markdown.matchAll(/^```text\n(.*?)^```/gms), ([, text]) => tidy(text!));
    const playground = await visit(`#lesson=${name}`);
    const { page } = playground;
    expect(await playground.text("#calls")).toBe("0");
    await playground.key("End");
    expect(tidy(await playground.output(":not(.warning)"))).toBe(example);
    expect(await page.locator(".row").count()).toBeGreaterThan(0);

    await page.getByRole("link", { name: "Exercise", exact: true }).click();
    await page.getByRole("button", { name: "Run and check" }).waitFor();
    await playground.settled();
    expect(await playground.text("#step-count")).toBe("0 / 0");
    expect(await page.locator("#explanation").isVisible()).toBe(false);

    // The first prediction is wrong. The others are right, where the page has the answer.
    const answers = questions.map(({ pattern }) => pattern && new RegExp(pattern, "m").exec(exercise!)![1]!);
    for (const [i, answer] of answers.entries())
      await page
        .locator("#lesson input")
        .nth(i)
        .fill((i > 0 && answer) || "-1");
    await playground.press("Run and check");
    expect(tidy(await playground.output(":not(.warning)"))).toBe(exercise);
    const calls = await playground.text("#calls");
    expect(await page.locator(".verdict").allTextContents()).toEqual(
      answers.map((answer, i) => (i > 0 && answer ? "✓ Right." : `✕ Not this time: the run gave ${answer ?? calls}.`)),
    );
    expect(await page.locator("#explanation").isVisible()).toBe(true);
  },
);

it("a prediction is checked against the program as it is now", async () => {
  const playground = await open("#lesson=1&exercise");
  const { page } = playground;
  await page.getByLabel(/How many times/).fill("4");
  await playground.press("Run and check");
  expect(await playground.text(".verdict")).toBe("No prediction yet. ✓ Right.");
  await playground.type(readLessons()[0]!.exercise.program.replace("});", "}).cache();"));
  await playground.press("Run and check");
  expect(await playground.text(".verdict")).toContain("the run gave 2.");
});

describe("it is the same Lineal as in Node", () => {
  it("on random pipelines and queries, in records and in stages", async () => {
    const playground = await visit();
    const same = fc.asyncProperty(programs(20), async (body) => {
      expect(await playground.run(START + body)).toBe(await inNode(body));
    });
    await fc.assert(same, { seed: 20, numRuns: 5, endOnFailure: true });
  }, 300_000);

  it("in what a closure takes with it, and in what it refuses", async () => {
    const body = readFileSync(join(__dirname, "closures.txt"), "utf8");
    expect(await (await visit()).run(START + body).then((text) => text.replace(/^Warning: .*\n/gm, ""))).toBe(
      await inNode(body),
    );
  });
});

describe("stepping", () => {
  it("goes from a lineage that has not run, through each record, and back", async () => {
    const playground = await open();
    const rows = ["parallelize", "flatMap", "map", "shuffle", "reduceByKey"];
    expect(await playground.states()).toEqual(rows.map((row) => `${row}: not run, not run`));
    expect(await playground.text("#calls")).toBe("0");

    expect((await playground.stepTo("waits in memory")).slice(-3)).toEqual([
      "flatMap gets 'to' out of 'to be or to be'.",
      "map turns 'to' into [ 'to', 1 ].",
      "[ 'to', 1 ] is this task's first record with the key 'to'. It waits in memory.",
    ]);
    await playground.key("ArrowLeft");
    expect(await playground.text(".current-line")).toContain(".map(");
    expect(await playground.text("#calls")).toBe("2");
    await playground.stepTo("is combined with");
    expect(await playground.text(".held .made")).toBe("'to': 2 records");
    await playground.stepTo("[ 'quick', 1 ] is written to bucket 1");
    expect(await playground.text('[data-place="shuffle 0.1"] .bucket')).toBe(
      "bucket 0[ 'be', 1 ] bucket 1[ 'quick', 1 ]",
    );

    await playground.key("Shift+ArrowLeft");
    expect(await playground.states()).toEqual(rows.map((row) => `${row}: not run, not run`));
    await playground.press("Play");
    await playground.page.getByText("parallelize reads").waitFor();
    await playground.press("Pause");
    expect(await playground.text("#play")).toBe("Play");
  });

  it("repairs only what was destroyed, all by keyboard", async () => {
    const playground = await open();
    const { page } = playground;
    const enter = async (name: string) => {
      for (
        let tabs = 0;
        !(await page.getByRole("button", { name, exact: true }).evaluate((it) => it.matches(":focus")));
        tabs++
      ) {
        expect(tabs).toBeLessThan(60);
        await page.keyboard.press("Tab");
      }
      await playground.key("Enter");
    };
    await playground.key("End");
    await enter("Destroy the shuffle output of partition 1 of map #2");
    await enter("Destroy partition 0 of reduceByKey #3");
    expect((await playground.states()).slice(3)).toEqual(["shuffle: computed, lost", "reduceByKey: lost, computed"]);
    await enter("Run collect again");
    await playground.key("End");
    expect(await playground.states()).toEqual([
      "parallelize: not run, computed",
      "flatMap: not run, computed",
      "map: not run, computed",
      "shuffle: kept, computed",
      "reduceByKey: computed, cache hit",
    ]);
    expect(await playground.text("#narration")).toContain("The result is the same as before.");

    await playground.press("Destroy executor 1");
    expect(await playground.text("#narration")).toMatch(/Executor 1 is gone.*partition 1 of reduceByKey/);
    await playground.press("Run collect again");
    await playground.key("End");
    expect((await playground.states()).slice(2)).toEqual([
      "map: not run, not run",
      "shuffle: kept, kept",
      "reduceByKey: cache hit, computed",
    ]);
    await playground.page.locator("#result .chip").first().click();
    await playground.drawn();
    expect(await playground.text("#narration")).toBe(
      "[ 'be', 3 ] was made from 2 input records: 'to be or to be', 'be quick'.",
    );
  });
});

it("a record of the result names exactly the inputs that made it", async () => {
  // Each input has a tag of its own, and each pipeline keeps in a record the tags of all that went into it.
  const pipelines = [
    "a.filter(([k]) => k > 0).flatMapValues((v) => [v, v]).union(b).coalesce(2)",
    "a.reduceByKey((x, y) => x + y, 3).cache().repartition(2).zipWithIndex()",
    "a.groupByKey(2).join(b.partitionBy(2))",
    "a.fullOuterJoin(b, 3).sortByKey()",
    "a.cogroup(b).zip(a.cogroup(b)).keys()",
    "a.subtractByKey(b).cartesian(b).sample(false, 0.6, 1).glom().filter((all) => all.length > 0)",
  ];
  const playground = await visit();
  for (const pipeline of pipelines) {
    await playground.run(`${START}
      const a = session.parallelize([[1, "a0"], [0, "a1"], [1, "a2"], [2, "a3"], [1, "a4"]], 3);
      const b = session.parallelize([[1, "b0"], [3, "b1"], [1, "b2"]], 2);
      await ${pipeline}.map((record) => JSON.stringify(record).match(/[ab]\\d/g).join("")).collect();`);
    const stories = await playground.page.evaluate(async () => {
      const said: string[] = [];
      for (let i = 0, chip; (chip = document.querySelectorAll<HTMLElement>("#result .chip")[i]); i++) {
        chip.click();
        await new Promise((resolve) => requestAnimationFrame(resolve));
        said.push(document.getElementById("narration")!.textContent);
      }
      return said;
    });
    expect(stories.length, pipeline).toBeGreaterThan(1);
    for (const story of stories) {
      const [made, from] = story.split(/was made from \d+ input/).map((text) => new Set(text.match(/[ab]\d/g)));
      expect(from, `${pipeline}: ${story}`).toEqual(made);
    }
  }

  const storyOf = async (pipeline: string) => {
    await playground.run(`${START}await ${pipeline}.collect();`);
    await playground.page.locator("#result .chip").first().click();
    await playground.drawn();
    return playground.text("#narration");
  };
  expect(await storyOf("session.range(0, 3, 1, 1).mapPartitions((all) => [[...all][0]])")).toContain(
    "some of 3 input records",
  );
  expect(await storyOf("session.range(0, 900, 1, 1).map(() => [0, 1]).reduceByKey((x, y) => x + y)")).toContain(
    "at least 200 input",
  );
});

it("shows as the result only what the last action gave, and as lost only what was lost", async () => {
  const playground = await visit();
  const numbers = `${START}const numbers = session.parallelize([3, 1, 2], 2).map((n) => n * 10);`;
  const resultOf = async (program: string) => (
    await playground.run(numbers + program),
    playground.text("#result .chip")
  );
  expect(await resultOf("numbers.checkpoint(); await numbers.collect();")).toBe("30 10 20");
  expect(await playground.text(".row:last-child .row-head")).toContain("from a checkpoint");
  expect(await resultOf("numbers.localCheckpoint(); await numbers.map(String).collect();")).toBe("'30' '10' '20'");
  expect(await resultOf("await Promise.all([numbers.collect(), numbers.map((n) => -n).collect()]);")).toBe(
    "-30 -10 -20",
  );
  expect(await resultOf("await numbers.take(2);")).toBe("30 10");
  expect(await resultOf("await numbers.zipWithIndex().values().collect();")).toBe("0 1 2");
  expect(await playground.text(".row-head b")).toBe("parallelize map zipWithIndex values");
  await resultOf("await numbers.cache().collect(); numbers.unpersist(); setTimeout(() => console.log('late'), 100);");
  await playground.page.locator("#output").getByText("late").waitFor();
  expect((await playground.states()).join()).not.toContain("lost");
});

it("counts the calls that tasks make, also through a library, and not the driver's own", async () => {
  const playground = await visit();
  const output = await playground.run(`${START}import { flow } from "fp-ts/function";
    const double = (n: number) => n * 2;
    console.log(await session.range(0, 3).map(double).map(flow(double, String)).collect(), double(1));`);
  expect(output).toBe("[ '0', '4', '8' ] 2");
  expect(await playground.page.locator("[data-calls]").getAttribute("data-calls")).toBe("6 calls");
});

it("reads a CSV file that is dropped on the page", async () => {
  const playground = await open();
  const dataTransfer = await playground.page.evaluateHandle(() => {
    const data = new DataTransfer();
    // As Excel writes it in Western Europe.
    data.items.add(
      new File([Uint8Array.from("city,n\r\nMünchen,1\r\nKöln,2\r\nMünchen,3\r\n", (c) => c.charCodeAt(0))], "old.csv"),
    );
    data.items.add(new File(['zone,fare\nHarlem,12.5\n"Astoria",9\nHarlem,20\n'], 'my "trips" [1].csv'));
    return data;
  });
  await playground.page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await playground.page.getByRole("button", { name: /Remove my/ }).waitFor();
  const output = await playground.run(`${START}
    const trips = await session.read.csv('my "trips" [1].csv');
    await trips.write.json("copy");
    console.log(await session.sql("SELECT zone, sum(fare) AS fares FROM json.\`copy\` GROUP BY ALL ORDER BY zone").collectArrays());
    console.log(await (await session.read.option("encoding", "latin1").csv("old.csv")).first());
    await trips.write.parquet("other");`);
  expect(output).toContain(
    "[ [ 'Astoria', 9 ], [ 'Harlem', 32.5 ] ]\n{ city: 'München', n: 1 }\nUsageError [NEEDS_NODE]",
  );
});

it("stops an endless loop, in the driver or in a task, and runs the next program", async () => {
  const playground = await visit();
  const { page } = playground;
  for (const loop of [
    `console.log("in"); for (;;);`,
    `await session.range(2).foreach(() => { for (;;) console.log("in"); });`,
  ]) {
    await playground.type(START + loop);
    await page.getByRole("button", { name: "Run to the end" }).click();
    // What the last program printed stays until the page is drawn again.
    await page.locator("#output").filter({ hasText: /^in/, hasNotText: "You stopped" }).waitFor();
    await playground.press("Stop");
    expect(await playground.output()).toMatch(/^in\n[^]*You stopped the program\.$/);
  }
  expect(await playground.run("console.log(1 as number)")).toBe("1");
});

it("says where a program went wrong", async () => {
  const playground = await visit();
  const failure = async (program: string) =>
    `${await playground.run(START + program)} @ ${await playground.text(".current-line")}`;
  expect(await failure("const x = ;")).toMatch(/^SyntaxError.* @ const x = ;$/);
  expect(await failure("await session.range(2)\n.map(() => JSON.parse('{'))\n.count();")).toMatch(
    /^TaskError.*in map at program.ts:4.* @ \.map\(/,
  );
  expect(await failure("const x: any = null;\nx.y;\nconsole.log(1);")).toMatch(/^TypeError.* @ x.y;$/);
  expect(await failure('import { cout } from "lineal/functions"; cout();')).toContain(
    'has no export "cout". Did you mean',
  );
  expect(await failure('import "left-pad";')).toContain('The module "left-pad" is not available in a browser');
});

describe("a shared program", () => {
  /** A server of the test's own, which holds the playground and notes all that it is asked for. */
  async function host(): Promise<{ url: string; asked: string[] }> {
    const asked: string[] = [];
    const page = readFileSync(join(LINEAL, "../../playground/site/index.html"));
    const server = createServer(({ url }, response) => {
      asked.push(url!);
      response.writeHead(200, {
        "content-type": url === "/class/" ? "text/html" : "text/javascript",
        "access-control-allow-origin": "*",
      });
      response.end(url === "/class/" ? page : "");
    }).on("upgrade", ({ url }, socket) => (asked.push(url!), socket.destroy()));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => (server.close(), server.closeAllConnections()));
    return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, asked };
  }

  async function share(playground: Playground, program: string): Promise<string> {
    await playground.type(program);
    await playground.press("Share");
    return playground.page.getByLabel("Link").inputValue();
  }

  it("waits to be asked, and then reaches neither the network nor the page", async () => {
    const { url, asked } = await host();
    const program = `
      const heard = (target) => new Promise((resolve, reject) => Object.assign(target, { onopen: resolve, onload: resolve, onmessage: resolve, onerror: reject }));
      const inWorker = (code) => heard(new Worker(URL.createObjectURL(new Blob([code]))));
      const ways = {
        fetch: () => fetch("${url}/fetch", { mode: "no-cors" }),
        request: () => { const request = new XMLHttpRequest(); request.open("GET", "${url}/request", false); request.send(); },
        socket: () => heard(new WebSocket("${url.replace("http", "ws")}/socket")),
        events: () => heard(new EventSource("${url}/events")),
        script: () => importScripts("${url}/script"),
        module: () => import("${url}/module"),
        font: () => new FontFace("f", "url(${url}/font)").load(),
        worker: async () => { if ((await inWorker('fetch("${url}/worker").then(() => postMessage(1), () => postMessage(0))')).data === 0) throw 0; },
        page: () => document.title,
        storage: () => indexedDB.open("site"),
      };
      for (const [name, way] of Object.entries(ways)) await (async () => way())().then(() => console.log("reached", name), () => {});
      console.log(origin, "<img src='${url}/image'> é😀");`;
    const link = await share(await open(`${url}/class/`), program);
    const playground = await open(link);
    // What the policy refuses here is the very thing to be seen.
    for (const event of ["console", "request"]) playground.page.removeAllListeners(event);
    expect(await playground.text("#step-count")).toBe("0 / 0");
    expect(playground.page.workers()).toEqual([]);
    expect(await playground.run()).toBe(`null <img src='${url}/image'> é😀`);
    expect(asked).toEqual(["/class/", "/class/"]);
  });

  it("is refused if its link was cut short", async () => {
    const playground = await open();
    const link = await share(playground, readLessons()[0]!.example.program);
    await playground.page.goto(link.slice(0, -30));
    await playground.page.getByText("This link is damaged").waitFor();
  });
});

it("lineal playground serves the page, which fits a phone", async () => {
  const server = spawn(process.execPath, [LINEAL, "playground", "--port", "0"]);
  onTestFinished(() => void server.kill());
  const [url] = /http:\S+/.exec(String(await once(server.stdout, "data")))!;
  const playground = await open(`${url}#lesson=2`, { viewport: { width: 360, height: 740 } });
  await playground.key("End");
  expect(await playground.output()).toContain("gave 550");
  expect(await playground.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
