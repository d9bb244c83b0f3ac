/** The small parts that pages are made of. */
import { type Content, h, type Markup } from "../../../core/pictures/markup.js";
import { fileAndLine, grouped } from "../../../core/pictures/wording.js";
import { percent } from "./units.js";

export const link = (route: string, ...content: Content[]): Markup => h("a", { href: `#${route}` }, content);

export const heading = (title: Content, ...details: Content[]): Markup => h("div.heading", h("h1", title), details);

export const panel = (title: Content, ...content: Content[]): Markup => h("section.panel", h("h2", title), content);

export const badge = (state: string): Markup => h("span.badge", { class: state }, state);

export const site = (callSite: string | undefined): Content =>
  callSite && h("code.site", { title: callSite }, fileAndLine(callSite));

export const callout = (tone: "good" | "warning" | "bad" | "plain", title: string, ...content: Content[]): Markup =>
  h("div.callout", { class: tone }, h("strong", title), " ", content);

export const failure = (title: string, error: string | undefined): Content =>
  error !== undefined && callout("bad", title, h("pre", error));

export const emptyState = (title: string, ...advice: Content[]): Markup =>
  h("section.panel.empty", h("h2", title), h("p", advice));

/** Headline figures. One with no value is left out. */
export const figures = (values: Readonly<Record<string, Content>>): Markup =>
  h(
    "dl.figures",
    Object.entries(values).map(
      ([name, value]) => value !== "" && value !== false && h("div", h("dt", name), h("dd", value)),
    ),
  );

export const meter = (part: number, whole: number, tone = ""): Markup =>
  h("span.meter", { class: tone }, h("span", { style: `width:${percent(Math.min(part, whole), whole)}` }));

export const progress = (done: number, planned: number, tone: string): Markup =>
  h("span.progress", meter(done, planned, tone), `${grouped(done)}/${grouped(Math.max(done, planned))}`);
