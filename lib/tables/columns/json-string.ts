/** A text in JSON's quotes as Spark spells it, with capitals in the escapes of control characters. */
export function jsonString(text: string): string {
  const quoted = JSON.stringify(text);
  if (!quoted.includes("\\u")) return quoted;
  return quoted.replace(/\\u(00..)|\\./g, (escape, digits?: string) =>
    digits ? `\\u${digits.toUpperCase()}` : escape,
  );
}
