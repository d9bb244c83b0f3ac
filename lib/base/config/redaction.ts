/** Settings as they may be shown or saved. One that has no value is null. */
export type ShownSettings = Readonly<Record<string, string | number | boolean | null>>;

const HIDDEN = "***";
const SECRET_NAME = /secret|passw|pwd|token|credential|signature|(access|api|private)[._-]?key/i;

/** Hides the user and password of a URL, and any `name=value` whose name sounds secret. */
const redactText = (text: string): string =>
  text
    .replace(/(?<=:\/\/)\S*@/g, `${HIDDEN}@`)
    .replace(/([\w.-]+)=[^\s&;]+/g, (whole, name: string) => (SECRET_NAME.test(name) ? `${name}=${HIDDEN}` : whole));

/** Hides the user and password, and the query string, of each URL in some SQL. */
export const withoutLogins = (sql: string): string =>
  sql.replace(/(?<=:\/\/)[^\s'"`]*@/g, `${HIDDEN}@`).replace(/(:\/\/[^\s'"`?]*\?)[^\s'"`]+/g, `$1${HIDDEN}`);

export const withoutSecrets = (
  settings: Readonly<Record<string, string | number | boolean | undefined>>,
): ShownSettings =>
  Object.fromEntries(
    Object.entries(settings).map(([name, value]) => {
      if (value === undefined) return [name, null];
      if (SECRET_NAME.test(name)) return [name, HIDDEN];
      return [name, typeof value === "string" ? redactText(value) : value];
    }),
  );
