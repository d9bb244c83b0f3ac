/** The frame around every page. Its style and script are inside it, so it asks for nothing else. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Content, h, Markup, render } from "../../core/pictures/markup.js";
import { LIGHT } from "../../core/pictures/palette.js";
import type { Run } from "./run.js";
import { STYLE } from "./style.js";

let script: string | undefined;
const pageScript = (): string => (script ??= readFileSync(join(__dirname, "browser", "page.mjs"), "utf8"));

export const contentPolicy = (): string =>
  [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(pageScript()).digest("base64")}'`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");

const LOGO = h(
  "svg",
  { xmlns: "http://www.w3.org/2000/svg", viewBox: "0 0 24 24", "aria-hidden": "true" },
  h("path", { d: "M5 5C5 14 12 10 12 19C12 10 19 14 19 5", fill: "none", stroke: LIGHT.link, "stroke-width": 2 }),
  h("rect", { x: 1, y: 1, width: 8, height: 8, rx: 2, fill: "#2a9d68" }),
  h("rect", { x: 15, y: 1, width: 8, height: 8, rx: 2, fill: "#2a9d68" }),
  h("rect", { x: 8, y: 15, width: 8, height: 8, rx: 2, fill: LIGHT.computed }),
);

const TABS = {
  jobs: "Jobs",
  storage: "Storage",
  executors: "Executors",
  sql: "SQL",
  streaming: "Streaming",
  settings: "Settings",
};

/** An exported file carries all its `pages`, by route. */
export function documentOf(run: Run, firstPage: Content, pages?: ReadonlyMap<string, Content>): string {
  const app = String(run.settings()["app.name"] ?? "");
  const tabs = Object.entries({ ...(run.classroom && { teach: "Teach" }), ...TABS });
  const mode = pages ? "export" : run.isLive ? "live" : "log";
  const head = h(
    "head",
    h("meta", { charset: "utf-8" }),
    h("meta", { "http-equiv": "content-security-policy", content: contentPolicy() }),
    h("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    h("title", `${app} · Lineal`),
    h("link", { rel: "icon", href: `data:image/svg+xml,${encodeURIComponent(render(LOGO))}` }),
    h("style", new Markup(STYLE)),
  );
  const header = h(
    "header",
    h("a.brand", { href: "#/" }, LOGO, "Lineal"),
    h(
      "nav",
      tabs.map(([tab, name]) => h("a", { href: `#/${tab}`, "data-tab": tab }, name)),
    ),
    h("span.app", app),
    h("span.connection", { id: "connection" }, { export: "snapshot", live: "live", log: "event log" }[mode]),
    !pages && h("a.button", { href: "export.html", download: "lineal.html", title: "Save as one HTML file" }, "Export"),
    h("button.button", { id: "theme", "aria-label": "Switch between light and dark" }, "◐"),
  );
  const body = h(
    "body",
    { "data-mode": mode },
    header,
    h("main", firstPage),
    h("p", { id: "notice", role: "alert", hidden: true }),
    [...(pages ?? [])].map(([route, page]) => h("template", { "data-route": route }, page)),
    h("script", { type: "module" }, new Markup(pageScript())),
  );
  return `<!doctype html>\n${render(h("html", { lang: "en" }, head, body))}\n`;
}
