// Re-exports as TypeScript compiles `export *`: through many getters that all have one text.
const forward = (name, value) => Object.defineProperty(exports, name, { enumerable: true, get: () => value });

for (const name of "abcdefgh") forward(name, {});
forward("formats", require("./formats.cjs"));
