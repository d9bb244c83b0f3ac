/** What a program can import: Lineal's entry points, the packages that they are used with, and the platform's modules. */
import { UsageError } from "../../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../../base/errors/suggestion.js";
import * as lineal from "../../../../index.js";
import type { Import } from "./compile.js";

/** Lineal's entry points, as files. The build writes this from the package's manifest. */
declare const ENTRY_POINTS: Readonly<Record<string, string>>;

/** `watch` is given the sessions that the program makes, and not those that a library makes for itself. */
export function importer(watch: (session: lineal.Session) => void): Import {
  const builder = (): lineal.SessionBuilder => {
    const made = lineal.Session.builder();
    const create = made.create.bind(made);
    made.create = () => {
      const session = create();
      watch(session);
      return session;
    };
    return made;
  };
  const Session = new Proxy(lineal.Session, {
    get: (target, key): unknown => (key === "builder" ? builder : Reflect.get(target, key)),
  });
  const main = { __esModule: true, ...lineal, Session };

  return (specifier, names) => {
    const exports = specifier === "lineal" ? main : (load(specifier) as Record<string, unknown>);
    const namespace = names.includes("default") && !("default" in exports) ? { default: exports } : exports;
    for (const name of names.filter((each) => !(each in namespace))) {
      const where = specifier.startsWith("node:") ? " in a browser" : "";
      throw new SyntaxError(`"${specifier}" has no export "${name}"${where}.${didYouMean(name, Object.keys(exports))}`);
    }
    return namespace;
  };
}

function load(specifier: string): unknown {
  if (/^[./]/.test(specifier))
    throw new UsageError("NEEDS_NODE", `A program in the playground is one file, so it cannot import "${specifier}".`);
  if (Object.hasOwn(ENTRY_POINTS, specifier)) return module.require(ENTRY_POINTS[specifier]!);
  return module.require(specifier.replace(/^fp-ts\/(?:lib\/)?(\w+)(?:\.js)?$/, "fp-ts/lib/$1.js"));
}
