// Asks one compiler program for the row type of every pipeline, and holds each row against it.
import { join } from "node:path";
import { inspect } from "node:util";
import ts from "typescript";
import type { Pipeline } from "./pipelines.ts";

const HEAD = [
  'import * as t from "io-ts";',
  'import type { DataFrame, RowOf } from "lineal";',
  'import * as F from "lineal/functions";',
  'import type { Left, Right } from "./tables.js";',
  "declare const left: DataFrame<RowOf<t.TypeOf<typeof Left>>>, right: DataFrame<RowOf<t.TypeOf<typeof Right>>>;",
  "declare function rowOf<T>(frame: DataFrame<T>): T;",
];

export interface Verdict {
  /** The pipelines that the compiler accepted and that gave rows. */
  readonly checked: readonly Pipeline[];
  /** A sentence for each of them whose type is false. */
  readonly lies: readonly string[];
}

export function judge(pipelines: readonly Pipeline[]): Verdict {
  const file = join(import.meta.dirname, "generated.ts");
  const text = [...HEAD, ...pipelines.map(({ source }) => `rowOf(${source});`)].join("\n");
  const options = { strict: true, noEmit: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: ["node"] };
  const host = ts.createCompilerHost(options);
  const read = host.readFile;
  host.readFile = (wanted) => (join(wanted) === file ? text : read(wanted));
  const program = ts.createProgram([file], options, host);
  const [source, checker] = [program.getSourceFile(file)!, program.getTypeChecker()];
  const errors = program.getSemanticDiagnostics(source);
  const refused = new Set(errors.map(({ start }) => source.getLineAndCharacterOfPosition(start!).line - HEAD.length));
  if (Math.min(...refused) < 0) throw new Error(ts.flattenDiagnosticMessageText(errors[0].messageText, " "));

  const statements = source.statements.filter(ts.isExpressionStatement);
  const checked = pipelines.filter(({ rows }, i) => rows.length > 0 && !refused.has(i));
  const lies = pipelines.flatMap((pipeline, i) => {
    if (refused.has(i)) return [];
    const type = checker.getTypeAtLocation(statements[i].expression);
    const lie = pipeline.rows.map((row) => misfit(checker, row, type, "row")).find(Boolean);
    return lie ? [`${pipeline.source}: ${lie}`] : [];
  });
  return { checked, lies };
}

/** Says where a value does not fit a type, if it does not. */
export function misfit(checker: ts.TypeChecker, value: unknown, type: ts.Type, path: string): string | undefined {
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return undefined;
  const wrong = (): string =>
    `${path} is typed ${checker.typeToString(type)}, but is ${inspect(value, { breakLength: Infinity })}`;
  const inside = (part: unknown, of: ts.Type, step: string) => misfit(checker, part, of, path + step);
  if (type.isUnion()) return type.types.some((member) => !inside(value, member, "")) ? undefined : wrong();
  // A primitive in an intersection has a brand, which no value shows.
  const primitive = (type.isIntersection() ? type.types : [type]).find(({ flags }) => !(flags & ts.TypeFlags.Object));
  if (primitive) return fitsPrimitive(checker, value, primitive) ? undefined : wrong();
  if (typeof value !== "object" || value === null) return wrong();

  const name = checker.isArrayLikeType(type) && type.getProperty("concat") ? "Array" : type.getSymbol()?.name;
  const actual = Object.prototype.toString.call(value).slice(8, -1);
  if (actual !== (name && ["Array", "Map", "Date", "Uint8Array"].includes(name) ? name : "Object")) return wrong();
  if (Array.isArray(value))
    return value.map((element, i) => inside(element, type.getNumberIndexType()!, `[${i}]`)).find(Boolean);
  if (value instanceof Map) {
    const [keys, values] = checker.getTypeArguments(type as ts.TypeReference);
    return [...value]
      .map(([key, part]) => inside(key, keys, "'s key") ?? inside(part, values, `.get(${key})`))
      .find(Boolean);
  }
  if (actual !== "Object") return undefined;
  const [listed, others] = [new Map(type.getProperties().map((one) => [one.name, one])), type.getStringIndexType()];
  return [...new Set([...listed.keys(), ...Object.keys(value)])]
    .map((key) => {
      const of = listed.has(key) ? checker.getTypeOfSymbol(listed.get(key)!) : others;
      return of ? inside(Reflect.get(value, key), of, `.${key}`) : `${path}.${key} is not in its type`;
    })
    .find(Boolean);
}

function fitsPrimitive(checker: ts.TypeChecker, value: unknown, type: ts.Type): boolean {
  if (type.isLiteral()) return value === type.value;
  const name = checker.typeToString(type);
  return name === typeof value || (typeof value !== "string" && name === String(value));
}
