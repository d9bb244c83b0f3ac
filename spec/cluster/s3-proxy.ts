import { once } from "node:events";
import { createServer, type IncomingMessage, request as forward } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";

/** A status to answer with, "cut" to break the reply off, "lose" to give none, or nothing to let it pass. */
type Verdict = number | "cut" | "lose" | undefined;

/** Stands between this process and the S3 server for one test. It notes each request, and spoils those that it is told to. */
export async function s3Proxy() {
  const proxy = {
    seen: [] as IncomingMessage[],
    pageSize: 1000,
    editListing: undefined as ((xml: string) => string) | undefined,
    judge: (_request: IncomingMessage): Verdict | Promise<Verdict> => undefined,
  };
  const server = createServer(async (request, response) => {
    proxy.seen.push(request);
    const verdict = await proxy.judge(request);
    if (typeof verdict === "number") return void request.resume().on("end", () => response.writeHead(verdict).end());
    const { hostname, port } = new URL(process.env["AWS_ENDPOINT_URL"]!);
    const { method, url, headers } = request;
    const path = url!.replace("list-type=2", `list-type=2&max-keys=${proxy.pageSize}`);
    const onward = forward({ hostname, port, method, path, headers }, (reply) => {
      if (verdict === "lose") return void reply.resume().on("end", () => response.destroy());
      delete reply.headers.connection;
      if (proxy.editListing && url!.includes("list-type"))
        return void text(reply)
          .then(proxy.editListing)
          .then((xml) => response.end(xml));
      response.writeHead(reply.statusCode!, reply.headers);
      if (verdict === "cut")
        reply.once("data", (chunk) => response.write(chunk.subarray(0, 1), () => response.destroy()));
      else reply.pipe(response);
    });
    request.pipe(onward.on("error", () => response.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  vi.stubEnv("AWS_ENDPOINT_URL_S3", `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    server.close().closeAllConnections();
  });
  return proxy;
}
