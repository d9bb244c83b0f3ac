import { type Content, h, type Markup } from "../../core/pictures/markup.js";
import { executorsPage } from "./pages/executors.js";
import { jobPage } from "./pages/job.js";
import { jobsPage } from "./pages/jobs.js";
import { queriesPage, queryPage } from "./pages/queries.js";
import { settingsPage } from "./pages/settings.js";
import { stagePage } from "./pages/stage.js";
import { storagePage } from "./pages/storage.js";
import { streamingPage } from "./pages/streaming.js";
import { teachPage } from "./pages/teach.js";
import { emptyState } from "./parts/blocks.js";
import type { Run, Visit } from "./run.js";

/** Gives nothing if there is no such job, stage or query. */
type Page = (visit: Visit, ...ids: number[]) => Content;

const ROUTES: readonly [RegExp, Page][] = [
  [/^\/teach(?:\/(\d+))?$/, teachPage],
  [/^\/jobs$/, jobsPage],
  [/^\/jobs\/(\d+)$/, jobPage],
  [/^\/jobs\/(\d+)\/stages\/(\d+)$/, stagePage],
  [/^\/storage(?:\/(\d+))?$/, storagePage],
  [/^\/executors$/, executorsPage],
  [/^\/sql$/, queriesPage],
  [/^\/sql\/(\d+)$/, queryPage],
  [/^\/streaming$/, streamingPage],
  [/^\/settings$/, settingsPage],
];

/** A route is what follows the `#` in the browser's address. */
export function renderPage(run: Run, route: string, isExport = false): { body: Markup; isFound: boolean } {
  const [given = "", search] = route.split("?");
  const path = given !== "/" ? given : run.classroom ? "/teach" : "/jobs";
  const [pattern, page] = ROUTES.find(([each]) => each.test(path)) ?? [];
  const [, tab] = path.split("/");
  const ids = pattern?.exec(path)!.slice(1).filter(Boolean).map(Number) ?? [];
  const content = page?.({ run, query: new URLSearchParams(search), isExport }, ...ids);
  const missing = emptyState(
    "There is no such page",
    "Old jobs are forgotten, as ui.retainedJobs and ui.retainedTasks say.",
  );
  return {
    body: h("article", { "data-tab": tab, "data-view": tab === "teach" ? tab : path }, content ?? missing),
    isFound: content !== undefined,
  };
}
