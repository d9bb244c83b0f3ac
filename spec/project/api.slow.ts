/**
 * The folder api/ has a report of each entry point, with every type that it reaches and `lineal` does not. A program
 * written against a release must keep working, so read a report's diff with care. `npm run api` updates the reports.
 */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CompilerState, Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { afterAll, expect, it } from "vitest";
import { ENTRY_POINTS, ROOT } from "./public-api";

const scratch = mkdtempSync(join(tmpdir(), "lineal-api-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const files = ENTRY_POINTS.map(({ declarations }) => declarations);
const silent = { default: { logLevel: ExtractorLogLevel.None } };

const configOf = (declarations: string, reportFileName: string) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(ROOT, "package.json"),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: declarations,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          files,
          compilerOptions: { module: "nodenext", types: ["node"], strict: true, skipLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName,
        reportFolder: scratch,
        reportTempFolder: join(scratch, "new"),
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });

const compilerState = CompilerState.create(configOf(files[0]!, "unused"), { additionalEntryPoints: files });

/** The declarations of a report, without the marks for a missing doc comment or release tag. */
function declarationsOf(file: string, name: string): string[] {
  const options = { compilerState, localBuild: true, messageCallback: (message) => (message.handled = true) };
  expect(Extractor.invoke(configOf(file, name), options).errorCount).toBe(0);
  return readFileSync(join(scratch, name), "utf8")
    .replace(/^ *\/\/ (@public|\(undocumented\)).*\n/gm, "")
    .split("\n\n");
}

const unexported = (declaration: string) => declaration.replace(/^export /, "").replace(/(?<=\w)_\d\b/g, "");
const inMainReport = new Set(declarationsOf(files[0]!, "main.api.md").slice(3, -1).map(unexported));

it.each(ENTRY_POINTS)("the API report of $name is current", async ({ name, declarations }) => {
  const report = `${name.replace("/", "-")}.api.md`;
  const own = declarationsOf(declarations, report).filter(
    (one) => name === "lineal" || one.startsWith("export ") || !inMainReport.has(unexported(one)),
  );
  await expect(own.join("\n\n")).toMatchFileSnapshot(`api/${report}`);
});
