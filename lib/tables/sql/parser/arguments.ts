import { didYouMean } from "../../../base/errors/suggestion.js";
import { STRING } from "../../columns/types.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { stringOf } from "./nodes.js";
import type { Parser } from "./parser.js";

/** The parameters of the few functions that take `name => value`, with the defaults of those that may be left out. */
const PARAMETERS: readonly (readonly [functions: RegExp, parameters: Readonly<Record<string, Syntax | undefined>>])[] =
  [
    [/^(pos)?explode(_outer)?$/i, { collection: undefined }],
    [/^inline(_outer)?$/i, { input: undefined }],
    [
      /^mask$/i,
      {
        str: undefined,
        upperChar: stringOf("X"),
        lowerChar: stringOf("x"),
        digitChar: stringOf("n"),
        otherChar: { kind: "literal", value: null, type: STRING },
      },
    ],
  ];

/** The arguments of a call, in the order of the function's parameters. */
export function parseArguments(parser: Parser, name: string): Syntax[] {
  const args: Syntax[] = [];
  if (parser.at(")")) return args;
  do {
    if (parser.peek(1).key === "=>") return withNamedArguments(parser, name, args);
    args.push(parser.expression());
  } while (parser.accept(","));
  return args;
}

function withNamedArguments(parser: Parser, name: string, positional: readonly Syntax[]): Syntax[] {
  const [, defaults] =
    PARAMETERS.find(([functions]) => functions.test(name)) ??
    parser.unsupported(`A named argument to ${name}`, "Pass the arguments in order.");
  const open = Object.keys(defaults).slice(positional.length);
  const given = new Map<string, Syntax>();
  parser.list(() => {
    const { text } = parser.peek();
    if (!open.includes(text) || given.has(text)) {
      parser.fail(
        "UNRECOGNIZED_PARAMETER_NAME",
        `${name} has no further parameter "${text}".${didYouMean(text, open)}`,
      );
    }
    parser.next();
    parser.expect("=>");
    given.set(text, parser.expression());
  });
  const missing = (parameter: string): never =>
    parser.fail("REQUIRED_PARAMETER_NOT_FOUND", `${name} needs a value for "${parameter}".`);
  return [...positional, ...open.map((parameter) => given.get(parameter) ?? defaults[parameter] ?? missing(parameter))];
}
