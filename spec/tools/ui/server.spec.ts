import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, it } from "vitest";
import { ownSession } from "../../support/backends";
import { send, textOf } from "./pages";

async function statusOf(url: string, headers: Record<string, string>, method = "GET", body?: string): Promise<number> {
  const [response] = await once(request(url, { headers, method }).end(body), "response");
  response.destroy();
  return response.statusCode;
}

describe("the UI's server", () => {
  it("takes the next port when its own is in use, and closes with the session", async () => {
    const session = ownSession("inline");
    const first = await session.ui({ port: 0 });
    const port = Number(new URL(first.url).port);
    const second = await session.ui({ port });
    expect(first.url).toBe(`http://127.0.0.1:${port}`);
    expect(Number(new URL(second.url).port)).toBeGreaterThan(port);

    await Promise.all([first.close(), first.close()]);
    const updates = await fetch(`${second.url}/updates`);
    const ended = updates.text().catch(() => "cut");
    await session.stop();
    expect(await ended).toBe("cut");
    await expect(session.ui({ port: 0 })).rejects.toMatchObject({ code: "SESSION_STOPPED" });
  });

  it.each([{ port: -1 }, { port: 1.5 }, { port: "80" }, { port: 65_536 }, { teaching: "no" }])(
    "refuses the options %o",
    async (options) => {
      await expect(ownSession("inline").ui(options as never)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    },
  );

  it("refuses a foreign Host or Origin, on every path", async () => {
    const session = ownSession("inline");
    const { url } = await session.ui({ port: 0, teaching: true });
    const { port } = new URL(url);
    const foreign = [
      { host: `example.test:${port}` },
      { host: `127.0.0.1.example.test:${port}` },
      { host: `localhost@example.test` },
      { origin: "http://example.test" },
      { origin: "http://127.0.0.1:1" },
      { origin: "null" },
    ] as Record<string, string>[];
    const kill = JSON.stringify({ do: "kill", executor: "0" });
    for (const headers of foreign) {
      for (const path of ["/", "/page/jobs", "/updates", "/export.html"])
        expect(await statusOf(url + path, headers)).toBe(403);
      expect(await statusOf(`${url}/command`, { ...headers, "content-type": "application/json" }, "POST", kill)).toBe(
        403,
      );
    }
    expect(await statusOf(`${url}/command`, { "content-type": "text/plain" }, "POST", kill)).toBe(400);
    expect(session.status.executors()).toMatchObject([{ id: "0" }]);
    expect(await statusOf(url, { origin: url })).toBe(200);
    expect(await statusOf(url, { host: "localhost:9000", origin: "http://localhost:9000" })).toBe(200);
  });

  it("changes nothing outside teaching mode", async () => {
    const session = ownSession("inline");
    const ui = await session.ui({ port: 0 });
    await session.range(4).cache().count();
    expect((await send(ui, { do: "destroy", kind: "rdd", id: 0, partition: 0 })).status).toBe(403);
    expect(session.status.storage()).toHaveLength(1);
    for (const route of ["/storage", "/executors"]) expect(await textOf(ui, route)).not.toMatch(/destroy/i);
  });

  it("answers wrong requests plainly, and goes on", async () => {
    const ui = await ownSession("inline").ui({ port: 0, teaching: true });
    for (const path of ["/package.json", "/page/jobs/7", "/page/jobs/0/stages/x", "/page/sql/3", "/page/%"]) {
      expect((await fetch(ui.url + path)).status).toBe(404);
    }
    expect((await fetch(ui.url, { method: "DELETE" })).status).toBe(405);
    for (const command of [null, { do: "dance" }, { do: "kill", executor: "9" }, { do: "repeat", job: 0 }]) {
      expect((await send(ui, command)).status).toBe(400);
    }
    expect(await textOf(ui, "/jobs?page=x&sort=y")).toContain("Nothing has run yet");
  });
});
