import { arithmetic } from "./arithmetic.js";
import { arraySets } from "./array-sets.js";
import { arrays } from "./arrays.js";
import { bitmaps } from "./bitmaps.js";
import { bitwise } from "./bitwise.js";
import { ciphers } from "./ciphers.js";
import { comparisons } from "./comparison.js";
import { conditionals } from "./conditionals.js";
import { conversions } from "./conversions.js";
import { datetimeConstructors } from "./datetime-constructors.js";
import { datetimeConversions } from "./datetime-conversions.js";
import { datetimeFields } from "./datetime-fields.js";
import { datetimeSteps } from "./datetime-steps.js";
import type { FunctionDefinition } from "./definition.js";
import { documents } from "./documents/definitions.js";
import { encodings } from "./encodings.js";
import { formatting } from "./formatting/definitions.js";
import { hashes } from "./hashes.js";
import { lambdas } from "./lambdas.js";
import { likes } from "./like.js";
import { maps } from "./maps.js";
import { mathematics } from "./math.js";
import { randomness } from "./random.js";
import { regexes } from "./regex/definitions.js";
import { roundings } from "./rounding.js";
import { sequence } from "./sequence.js";
import { sessionFunctions } from "./session.js";
import { stringChecks } from "./string-checks.js";
import { stringFunctions } from "./strings.js";
import { structs } from "./structs.js";
import { substrings } from "./substrings.js";
import { timeWindows } from "./time-windows.js";
import { urls } from "./urls.js";
import { variants } from "./variant-functions.js";
import { xml } from "./xml/definitions.js";

/** Every scalar function, under the heading that the manual gives it. */
export const functionsByTopic: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  Arithmetic: arithmetic,
  "Comparison and logic": comparisons,
  Conditions: conditionals,
  Mathematics: [...roundings, ...mathematics],
  Bits: [...bitwise, ...bitmaps],
  Strings: [...stringFunctions, ...substrings, ...stringChecks],
  Patterns: [...likes, ...regexes],
  Formatting: formatting,
  "JSON and CSV": documents,
  Variants: variants,
  XML: xml,
  Encodings: [...encodings, ...ciphers],
  "Dates and times": [
    ...datetimeConversions,
    ...datetimeFields,
    ...datetimeSteps,
    ...datetimeConstructors,
    ...timeWindows,
  ],
  Arrays: [...arrays, ...arraySets, sequence],
  Maps: maps,
  Structs: structs,
  Lambdas: lambdas,
  URLs: urls,
  Hashes: hashes,
  "Random values and row numbers": randomness,
  Types: conversions,
  "The session": sessionFunctions,
};

export const scalarFunctions: readonly FunctionDefinition[] = Object.values(functionsByTopic).flat();

const byName = new Map(
  scalarFunctions.flatMap((definition) =>
    [definition.name, ...definition.aliases].map((name) => [name, definition] as const),
  ),
);

/** By its name or an alias, in lower case. */
export const findFunction = (name: string): FunctionDefinition | undefined => byName.get(name);

export const functionNames = (): string[] => [...byName.keys()];
