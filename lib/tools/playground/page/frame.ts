/**
 * The script of the sandboxed frame, which only starts and ends workers. A worker has the origin of whatever starts it,
 * and this frame has none. So a program gets at nothing that the page's site has stored.
 */
let script: string | undefined;
let worker: Worker | undefined;

/** Each message ends the worker. One that brings a port starts another, and the first brings the worker's script. */
addEventListener("message", ({ source, data, ports }: MessageEvent<string | null>) => {
  if (source !== parent) return;
  worker?.terminate();
  if (data) script = URL.createObjectURL(new Blob([data], { type: "text/javascript" }));
  if (ports.length === 0) return;
  worker = new Worker(script!);
  worker.onerror = ({ message }) => parent.postMessage(message ?? "it could not start", "*");
  worker.postMessage(null, [...ports]);
});

export {};
