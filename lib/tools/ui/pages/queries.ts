import { postOrder } from "../../../core/lineage/post-order.js";
import { type Content, h } from "../../../core/pictures/markup.js";
import { clip, grouped, numberList } from "../../../core/pictures/wording.js";
import type { PlanNodeInfo, SessionEvent } from "../../../core/scheduler/events.js";
import { actionWith } from "../actions.js";
import { badge, callout, emptyState, failure, figures, heading, link, meter, panel, site } from "../parts/blocks.js";
import { type Column, longTable, table } from "../parts/table.js";
import { duration, greatest } from "../parts/units.js";
import type { Visit } from "../run.js";

type Query = SessionEvent<"query">;

/** The columns that a plan has only if some operator has that figure. */
const FIGURES = [
  ["Estimated", "estimate", grouped],
  ["Time", "time", duration],
] as const;

const jobLinks = ({ jobs }: Query): Content => jobs.length > 0 && link(`/jobs/${jobs[0]!}`, clip(numberList(jobs), 30));

/** The operators in the order in which `explain` prints them, each with how far it is indented. */
function outline(root: PlanNodeInfo): { node: PlanNodeInfo; level: number }[] {
  const below = ({ node, level }: { node: PlanNodeInfo; level: number }) =>
    node.children.map((child) => ({ node: child, level: level + 1 })).reverse();
  return postOrder({ node: root, level: 0 }, below).reverse();
}

export function queriesPage(visit: Visit): Content {
  const queries = visit.run.history.queries.toReversed();
  if (queries.length === 0) {
    return [
      heading("SQL"),
      emptyState("No query has ended yet", "Each action on a DataFrame is listed here, with its plan."),
    ];
  }
  const summary = ({ execution, text }: Query): string => {
    if (text !== undefined) return clip(text.replace(/\s+/g, " "), 64);
    const names = outline(execution.plan).map(({ node }) => node.name);
    return clip([...new Set(names.reverse())].filter((name) => !/^(Project|AQE)/.test(name)).join(", "), 48);
  };
  const columns: Column<Query>[] = [
    { title: "Query", cell: ({ id, action }) => link(`/sql/${id}`, h("span.id", id), action) },
    {
      title: "State",
      cell: ({ state, execution }) => [badge(state), execution.adaptations.length > 0 && badge("adapted")],
    },
    { title: "What it ran", cell: (query) => h("span.muted", summary(query)) },
    { title: "Jobs", cell: jobLinks },
    { title: "Time", value: (query) => query.duration, cell: (query) => duration(query.duration) },
  ];
  return [heading("SQL"), h("section.panel", longTable(visit, "/sql", columns, queries))];
}

export function queryPage({ run }: Visit, id: number): Content {
  const query = run.history.queries.find((each) => each.id === id);
  if (!query) return undefined;
  const { plan, adaptations } = query.execution;
  const operators = outline(plan);
  const most = greatest(operators, ({ node }) => node.rows ?? 0);
  const columns: Column<(typeof operators)[number]>[] = [
    {
      title: "Operator",
      cell: ({ node, level }) =>
        h(
          "div.operator",
          { style: `--level:${level}` },
          h("b", { class: node.name === "Exchange" && "wide" }, node.name),
          " ",
          h("code", clip(node.detail, 2000)),
        ),
    },
    {
      title: "Rows",
      value: ({ node }) => node.rows ?? 0,
      cell: ({ node: { rows } }) =>
        rows !== undefined && h("span.progress", grouped(rows), meter(rows, most, "running")),
    },
  ];
  for (const [title, figure, format] of FIGURES) {
    if (operators.every(({ node }) => node[figure] === undefined)) continue;
    columns.push({
      title,
      value: ({ node }) => node[figure] ?? 0,
      cell: ({ node }) => node[figure] !== undefined && format(node[figure]),
    });
  }
  const logical = (title: string, text: string): Content => h("details.panel", h("summary", title), h("pre", text));
  return [
    heading(`Query ${id}: ${query.action}`, badge(query.state), site(actionWith(run, query.jobs.at(-1))?.callSite)),
    failure(query.state === "cancelled" ? "The query was cancelled." : "The query failed.", query.error),
    figures({
      Time: duration(query.duration),
      Shuffles: operators.filter(({ node }) => node.name === "Exchange").length,
      Jobs: jobLinks(query),
    }),
    query.text !== undefined && panel("SQL", h("pre.sql", query.text)),
    adaptations.map((change) => callout("warning", "Adapted.", change)),
    panel(["Physical plan", h("span.muted", "Rows flow upwards.")], table(columns, operators)),
    logical("Optimized logical plan", query.plans.optimized),
    logical("Analyzed logical plan", query.plans.analyzed),
  ];
}
