const specimens: object[] = [];

/**
 * Keeps one object alive for good. A full collection that finds no instance of a class forgets its shape, and discards
 * all the code that was compiled for it. Under a small budget, where such collections are many, a task would spend a
 * third of its time compiling the same loops again. Call this for a hot class whose instances do not last.
 */
export function keepShape(specimen: object): void {
  specimens.push(specimen);
}
