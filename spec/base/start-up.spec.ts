import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";

/** A package that has Lineal's loader, and one file for it to load. */
function smallPackage() {
  const project = realpathSync(mkdtempSync(join(tmpdir(), "lineal-start-up-")));
  onTestFinished(() => rmSync(project, { recursive: true }));
  const [dist, cache] = [join(project, "node_modules/lineal/dist"), join(project, "node_modules/.cache")];
  cpSync("dist/base/start-up", join(dist, "base/start-up"), { recursive: true });
  writeFileSync(
    join(dist, "index.js"),
    `require("./base/start-up/quick-require.js").requireQuickly(module);
     console.log(require("./answer.js").answer(), require("./answer.js") === require.cache[require.resolve("./answer.js")].exports);`,
  );
  return {
    dist,
    cache,
    answer: (code: string) => writeFileSync(join(dist, "answer.js"), `\nexports.answer = () => ${code};`),
    run: (env = {}) => execFileSync(process.execPath, [join(dist, "index.js")], { encoding: "utf8", env }),
    entry: () =>
      join(
        cache,
        readdirSync(cache, { recursive: true, encoding: "utf8" }).find((name) => name.includes("answer"))!,
      ),
  };
}

it("uses compiled code again, but not once the source has changed or the entry is torn", () => {
  const { answer, run, entry } = smallPackage();
  answer("1");
  expect(run()).toBe("1 true\n");
  const written = statSync(entry()).mtimeMs;
  expect([run(), statSync(entry()).mtimeMs]).toEqual(["1 true\n", written]);

  answer("2"); // Of the same length, which is all that V8 looks at.
  expect(run()).toBe("2 true\n");
  writeFileSync(entry(), readFileSync(entry()).fill(0, 100));
  expect(run()).toBe("2 true\n");
});

it("keeps a file's name and lines in stack traces", () => {
  const { answer, run, dist } = smallPackage();
  answer("new Error().stack");
  for (const stack of [run(), run()]) expect(stack).toContain(`${join(dist, "answer.js")}:2:24`);
});

it("runs without the cache if that is turned off or cannot be written", () => {
  const { answer, run, cache } = smallPackage();
  answer("1");
  expect([run({ NODE_DISABLE_COMPILE_CACHE: "1" }), existsSync(cache)]).toEqual(["1 true\n", false]);
  writeFileSync(cache, "a file, where a folder should be");
  expect(run()).toBe("1 true\n");
});
