import { aggregateDocs } from "#lib/tables/functions/aggregates/resolve";
import type { Form, FunctionDefinition } from "#lib/tables/functions/scalar/definition";
import { functionsByTopic } from "#lib/tables/functions/scalar/registry";
import { structuralFunctions } from "#lib/tables/sql/built-in-functions";
import { format, resolveConfig } from "prettier";
import { expect, it } from "vitest";
import { otherParameters, scalarParameters } from "./parameter-names";

const PAGE = "docs/functions.md";

const INTRODUCTION = `# Functions

<!-- Made from the definitions. To bring it up to date: npx vitest run functions/reference --update -->

SQL and \`lineal/functions\` share these functions, under Spark's names. In TypeScript an operator is a method of
\`Column\`, such as \`plus\` or \`eq\`, and \`case\` and \`if\` are \`when\`.

A function gives null for a null argument unless it says otherwise, and an aggregate skips nulls. Overflow, division by
zero and text that does not convert are errors; the \`try_\` functions give null instead. Regular expressions and datetime
patterns are Java's. [SQL](sql.md#unsupported) lists the functions that Lineal lacks.

Most parameters show their type. \`[x]\` may be left out, and \`x...\` may be repeated. Arguments of the type \`T\` are
converted to one common type. A \`constant\` must be the same for every row.
`;

interface Entry {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly doc: string;
}

const code = (text: string): string => `\`${text}\``;
const names = ({ name, aliases }: Entry): string => [name, ...aliases].map(code).join(", ");

function parametersOf(name: string, { parameters }: Form): string {
  const titles = scalarParameters(name, parameters.length);
  const described = parameters.map(({ name: type, occurs, fallback, passing }, i) => {
    const text = `${titles[i]}${occurs === "rest" ? "..." : ""}: ${passing === "constant" ? "constant " : ""}${type}`;
    return occurs !== "rest" && (occurs || fallback) ? `[${text}]` : text;
  });
  return described.join(", ");
}

/** Operators and their `try_` twins have a form for each pair of types, which their descriptions sum up. */
function usages({ name, aliases, forms }: FunctionDefinition): string {
  const isOperator = !/^\w/.test(name);
  if (isOperator && aliases.length === 0) return "";
  if (isOperator) return ` ${code(`(${scalarParameters(aliases[0]!, 2).join(", ")})`)}`;
  if (forms.length > 8) return ` ${code(`(${scalarParameters(name, 2).join(", ")})`)}`;
  return ` ${[...new Set(forms.map((form) => code(`(${parametersOf(name, form)})`)))].join(" or ")}`;
}

const section = (title: string, lines: readonly string[]): string =>
  `## ${title}\n\n${lines.map((line) => `- ${line}\n`).join("")}`;
const plain = (entry: Entry): string =>
  `**${names(entry)}** ${code(`(${otherParameters(entry.name).join(", ")})`)}: ${entry.doc}`;

it("docs/functions.md is current", async () => {
  const page = [
    INTRODUCTION,
    section("Aggregates", aggregateDocs.filter(({ kind }) => kind === "aggregate").map(plain)),
    section("Window functions", aggregateDocs.filter(({ kind }) => kind === "window").map(plain)),
    section("Generators and grouping", structuralFunctions.map(plain)),
    ...Object.entries(functionsByTopic).map(([topic, definitions]) =>
      section(
        topic,
        definitions.map((definition) => `**${names(definition)}**${usages(definition)}: ${definition.doc}`),
      ),
    ),
  ].join("\n");
  await expect(await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE })).toMatchFileSnapshot(
    `../../../${PAGE}`,
  );
});
