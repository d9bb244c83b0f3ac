import { expect, it } from "vitest";
import { onEachBackend, ownFolder, upTo } from "../../support/backends";

const node = (script: string, ...args: string[]) => [process.execPath, "-e", script, ...args];

onEachBackend("pipe", (session) => {
  const many = session.range(0, 100_000, 1, 1);

  it("runs the program once for each partition, empty ones too", async () => {
    const words = session.parallelize(["b", "é", "a"], 1).union(session.parallelize([], 1));
    expect(await words.pipe(["sort"], { env: { LC_ALL: "C" } }).collect()).toEqual(["a", "b", "é"]);
    expect(await words.pipe(["wc", "-l"]).map(Number).collect()).toEqual([3, 0]);
  });

  it("streams more than a pipe holds, and lets either side stop early", async () => {
    expect((await many.pipe(["cat"]).collect()).join()).toBe(upTo(100_000).join());
    expect(await many.pipe(["head", "-n", "2"]).collect()).toEqual(["0", "1"]);
    expect(await many.pipe(["yes"]).take(2)).toEqual(["y", "y"]);
  });

  it("passes arguments as they are, with no shell, and ends lines either way", async () => {
    const cwd = ownFolder();
    const program = node(
      'process.stdout.write(process.argv[1] + "\\r\\n\\n" + require("path").basename(process.cwd()))',
      "$HOME; *",
    );
    expect(await session.range(0, 1, 1, 1).pipe(program, { cwd }).collect()).toEqual([
      "$HOME; *",
      "",
      cwd.split("/").at(-1),
    ]);
  });

  it("fails with the program, with its input, and on output that is not text", async () => {
    await expect(many.pipe(["ls", "/no/such/folder"]).count()).rejects.toThrow(
      /ls, run by pipe, exited with status \d. It said: .*no\/such/,
    );
    await expect(many.pipe(["no-such-program -x"]).count()).rejects.toThrow(/could not start "no-such-program -x"/);
    await expect(
      many
        .map((n) => BigInt(n < 9000 ? n : 0.5))
        .pipe(["cat"])
        .count(),
    ).rejects.toThrow(/0\.5 cannot be converted/);
    await expect(many.pipe(["printf", "\\377"]).count()).rejects.toThrow(/not UTF-8/);
    expect(() => many.pipe("sort -u" as never)).toThrow(/array of strings/);
    expect(() => many.pipe(["cat"], { evn: {} } as never)).toThrow(/no options but env and cwd/);
  });
});
