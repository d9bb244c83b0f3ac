/**
 * Defers a heavy module until its first use, so that start-up stays short:
 * `const parser = onDemand<typeof import("./parser.js")>(module, "./parser.js")`, then `parser().parse(text)`.
 */
export function onDemand<M>(from: NodeJS.Module, specifier: string): () => M {
  let loaded: M | undefined;
  return () => (loaded ??= from.require(specifier) as M);
}

/** The same for a package that is ESM only. It uses Node's own loader, since Jest's cannot require such a package. */
export function onDemandEsm<M>(from: NodeJS.Module, specifier: string): () => M {
  let loaded: M | undefined;
  return () => (loaded ??= process.getBuiltinModule("module").createRequire(from.filename)(specifier) as M);
}
