import { readdirSync, readFileSync } from "node:fs";

/** The manual's pages, in the order in which the README links to them. */
const linked = [
  ...readFileSync("README.md", "utf8")
    .split("## Docs")[1]
    .matchAll(/\]\(([\w/-]+\.md)\)/g),
];

const lessons = readdirSync("docs/tutorial")
  .filter((name) => /^\d.*\.md$/.test(name))
  .sort((a, b) => parseInt(a) - parseInt(b))
  .concat("glossary.md")
  .map((name) => `docs/tutorial/${name}`);

/** TypeDoc names a page after its file. This gives each one the title of its first heading instead. */
function titlePages(app) {
  app.converter.on("createDocument", (_context, page) => {
    page.name = /^# (.*)/.exec(page.content[0].text)[1];
  });
}

export default {
  name: "Lineal",
  entryPoints: [
    "lib/index.ts",
    "lib/functions.ts",
    "lib/libraries/fp/index.ts",
    "lib/libraries/testing/index.ts",
    "lib/libraries/graph/index.ts",
    "lib/libraries/ml/index.ts",
  ],
  projectDocuments: linked.flatMap(([, page]) => (page === "docs/tutorial/README.md" ? [page, ...lessons] : page)),
  plugin: [titlePages],
  out: "site",
  sortEntryPoints: false,
  useFirstParagraphOfCommentAsSummary: true,
  skipErrorChecking: true,
  excludeInternal: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,
  searchInComments: true,
  searchInDocuments: true,
  highlightLanguages: ["typescript", "javascript", "json", "shellscript", "shellsession", "sql", "python"],
  // The types that work out a row's type are not for programs to name.
  validation: { notExported: false },
  treatWarningsAsErrors: true,
};
