import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

const DIRECTIVE = "// @ts-expect-error ";

/** Compiles one of the type tests with its directives turned into plain comments. */
function compile(name: string) {
  const file = path.join(import.meta.dirname, name);
  const text = readFileSync(file, "utf8");
  const options = { strict: true, noEmit: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: ["node"] };
  const host = ts.createCompilerHost(options);
  const read = host.readFile;
  host.readFile = (wanted) => (path.resolve(wanted) === file ? text.replaceAll(DIRECTIVE, "// ") : read(wanted));
  const program = ts.createProgram([file], options, host);
  const source = program.getSourceFile(file)!;
  const errors = program.getSemanticDiagnostics(source).map(({ start, messageText }) => ({
    line: source.getLineAndCharacterOfPosition(start!).line,
    message: ts.flattenDiagnosticMessageText(messageText, " "),
  }));
  return { lines: text.split("\n"), errors, instantiations: program.getInstantiationCount() };
}

it("refuses each mistake with the sentence that its directive quotes", () => {
  const { lines, errors } = compile("mistakes.types.ts");
  const expected = lines.flatMap((line, index) =>
    line.startsWith(DIRECTIVE)
      ? [{ line: index + 1, message: expect.stringContaining(line.slice(DIRECTIVE.length)) }]
      : [],
  );
  expect(expected.length).toBeGreaterThan(30);
  expect(errors).toEqual(expected);
});

it("checks a chain of eighty steps within a fixed amount of work", () => {
  const { errors, instantiations } = compile("long-chain.types.ts");
  expect(errors).toEqual([]);
  expect(instantiations).toBeLessThan(400_000);
});

it("checks forty steps on a hundred columns within a fixed amount of work", () => {
  const { errors, instantiations } = compile("long-wide.types.ts");
  expect(errors).toEqual([]);
  expect(instantiations).toBeLessThan(400_000);
});
