/**
 * Defers a heavy module until its first use, so that start-up stays short:
 * `const parser = onDemand<typeof import("./parser.js")>(module, "./parser.js")`, then `parser().parse(text)`.
 */
export function onDemand<M>(from: NodeJS.Module, specifier: string): () => M {
  let loaded: M | undefined;
  return () => (loaded ??= from.require(specifier) as M);
}

export interface EsmOnDemand<M> {
  (): M;
  /** Await this before the first call. It matters on Node 22.11 and earlier, where `require` refuses ES modules. */
  prepare(): Promise<void>;
}

/** The same for a package that is ESM only. It uses Node's own loader, since Jest's cannot require such a package. */
export function onDemandEsm<M>(from: NodeJS.Module, specifier: string): EsmOnDemand<M> {
  let loaded: M | undefined;
  const get = (): M => (loaded ??= process.getBuiltinModule("module").createRequire(from.filename)(specifier) as M);
  const prepare = async (): Promise<void> => {
    if (!process.features.require_module) loaded ??= (await import(specifier)) as M;
  };
  return Object.assign(get, { prepare });
}

export async function prepared(...modules: readonly EsmOnDemand<unknown>[]): Promise<void> {
  await Promise.all(modules.map((one) => one.prepare()));
}
