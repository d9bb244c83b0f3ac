/** Puts the playground into one HTML file, which is what lets it work from a disk. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { DARK, LIGHT, MONO, type Palette, SANS } from "../../../core/pictures/palette.js";
import type { Lesson } from "../protocol.js";
import { SIGNATURE } from "../site.js";
import { licensesOf } from "./licenses.js";
import { ROOT } from "./modules.js";
import type { Bundle } from "./worker-script.js";

const PAGE = join(ROOT, "lib/tools/playground/page");

async function bundled(entry: string): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    entryPoints: [join(PAGE, entry)],
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  return { text: outputFiles[0]!.text, inputs: Object.keys(metafile.inputs) };
}

const hashOf = (script: string): string => `'sha256-${createHash("sha256").update(script).digest("base64")}'`;
const variables = (palette: Palette): string =>
  Object.entries(palette)
    .map(([name, colour]) => `--${name}:${colour}`)
    .join(";");

export async function documentOf(worker: Bundle, lessons: readonly Lesson[]): Promise<string> {
  const [page, frame, style] = await Promise.all([bundled("main.ts"), bundled("frame.ts"), bundled("style/index.css")]);
  // The frame and its worker inherit this. It names no host, not even the page's own, so nothing can make a request.
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(page.text)} ${hashOf(frame.text)} 'unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const cargo = JSON.stringify({ worker: worker.text, frame: frame.text, lessons }).replaceAll("<", "\\u003c");
  const licenses = licensesOf([...worker.inputs, ...page.inputs]).replace(/--+!?>/g, "");
  return `${SIGNATURE}. The licences of what it holds are at the end. -->
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Lineal playground</title>
<link rel="icon" href="data:,">
<style>
:root{color-scheme:light dark;--sans:${SANS};--mono:${MONO};${variables(LIGHT)}}
@media (prefers-color-scheme:dark){:root{${variables(DARK)}}}
${style.text}</style>
${readFileSync(join(PAGE, "body.html"), "utf8")}
<script type="application/json" id="cargo">${cargo}</script>
<script>${page.text}</script>
</html>
<!--
${licenses}
-->
`;
}
