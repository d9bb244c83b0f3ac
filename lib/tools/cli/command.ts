import { parseArgs, type ParseArgsConfig } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { failureText } from "../shell/failure-text.js";

export interface Command {
  readonly help: string;
  run(args: readonly string[]): Promise<void>;
}

/** The command line itself is wrong. It exits with 2, where a failure of the work exits with 1. */
export class CommandLineError extends UsageError {
  constructor(message: string) {
    super("INVALID_COMMAND_LINE", message);
  }
}

type Options = NonNullable<ParseArgsConfig["options"]>;
type Parsed<O extends Options> = ReturnType<typeof parseArgs<{ options: O; allowPositionals: true }>>;

export function parseCommandLine<const O extends Options>(args: readonly string[], options: O): Parsed<O> {
  try {
    return parseArgs({ args: [...args], options, allowPositionals: true });
  } catch (error) {
    const { message } = error as Error; // All that parseArgs throws.
    const unknown = /^Unknown option '([^']*)'/.exec(message)?.[1];
    const names = Object.keys(options).map((name) => `--${name}`);
    throw new CommandLineError(unknown ? `There is no option ${unknown}.${didYouMean(unknown, names)}` : message);
  }
}

/** Splits each `name=value` at its first equals sign. */
export const assignments = (option: string, given: readonly string[] = []): [name: string, value: string][] =>
  given.map((text) => {
    const at = text.indexOf("=");
    if (at < 1) throw new CommandLineError(`--${option} takes the form name=value, not "${text}".`);
    return [text.slice(0, at), text.slice(at + 1)];
  });

export function oneOf<const Choice extends string>(option: string, given: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((one) => one === given.toLowerCase());
  if (choice === undefined) throw new CommandLineError(`--${option} takes ${choices.join(", ")}, not "${given}".`);
  return choice;
}

/** An error for people: what happened, with no stack. */
export const describeFailure = (error: unknown): string =>
  error instanceof CommandLineError ? error.message : failureText(error);
