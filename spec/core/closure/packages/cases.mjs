/**
 * Widely used packages, each used in its usual way. `use` gives the function to map over `input`. `configure` changes
 * the package's settings, so that the function gives other answers. This file runs in the folder that has the packages.
 */
const AMOUNTS = ["0.125", "2.5", "1234.565"];
const DAYS = ["2024-03-04", "2023-12-31", "2024-02-29"];
const WORDS = ["Hello World", "déjà vu & co", "cactus"];
const ROWS = [{ id: 1, name: "Ann" }, { id: "2", name: 3 }, {}];
const LISTS = [[1, 2], [3, 1, 3], []];

/** By the specifier to import. Each is given the module's default export, or else the module. */
export const cases = {
  dayjs: {
    input: ["03/04/2024", "01/02/2023"],
    use: (dayjs) => (text) => dayjs(text, "DD/MM/YYYY").format("dddd D MMMM YYYY"),
    async configure(dayjs) {
      dayjs.extend((await import("dayjs/plugin/customParseFormat.js")).default);
      await import("dayjs/locale/de.js");
      dayjs.locale("de");
    },
  },
  moment: {
    input: DAYS,
    use: (moment) => (day) => moment(day).startOf("week").format("LLLL"),
    async configure(moment) {
      await import("moment/locale/fr.js");
      moment.locale("fr");
    },
  },
  "moment-timezone": {
    input: DAYS,
    use: (moment) => (day) => [moment(day).format(), moment.tz(day, "Asia/Tokyo").format()],
    configure: (moment) => moment.tz.setDefault("America/New_York"),
  },
  luxon: {
    input: DAYS,
    use:
      ({ DateTime }) =>
      (day) =>
        DateTime.fromISO(day).plus({ days: 1 }).toFormat("DDDD ZZ"),
    configure: ({ Settings }) => Object.assign(Settings, { defaultZone: "Asia/Tokyo", defaultLocale: "fr" }),
  },
  "date-fns": {
    input: DAYS,
    use:
      ({ format, parseISO, startOfWeek }) =>
      (day) =>
        format(startOfWeek(parseISO(day)), "PPPP"),
    configure: async ({ setDefaultOptions }) => setDefaultOptions({ locale: (await import("date-fns/locale/de")).de }),
  },
  "@js-joda/core": {
    input: DAYS,
    use:
      ({ LocalDate }) =>
      (day) =>
        LocalDate.parse(day).plusMonths(1).toString(),
  },
  "@js-temporal/polyfill": {
    input: DAYS,
    use:
      ({ Temporal }) =>
      (day) =>
        Temporal.PlainDate.from(day).add({ months: 1 }).toString(),
  },
  ms: { input: ["2 days", "1.5h"], use: (ms) => (text) => ms(ms(text), { long: true }) },

  "decimal.js": {
    input: AMOUNTS,
    use(Decimal) {
      const one = new Decimal(1);
      return (amount) => new Decimal(amount).times(one).toFixed(2);
    },
    configure: (Decimal) => Decimal.set({ rounding: Decimal.ROUND_HALF_EVEN }),
  },
  "big.js": {
    input: AMOUNTS,
    use: (Big) => (amount) => Big(amount).div(3).toString(),
    configure: (Big) => (Big.DP = 2),
  },
  "bignumber.js": {
    input: AMOUNTS,
    use: (BigNumber) => (amount) => new BigNumber(amount).div(3).toFormat(),
    configure: (BigNumber) => BigNumber.config({ DECIMAL_PLACES: 2, FORMAT: { decimalSeparator: "," } }),
  },
  "currency.js": { input: AMOUNTS, use: (currency) => (amount) => currency(amount).multiply(3).format() },
  "fraction.js": { input: AMOUNTS, use: (Fraction) => (amount) => new Fraction(amount).add(1, 3).toFraction() },
  numeral: {
    input: AMOUNTS,
    use: (numeral) => (amount) => numeral(Number(amount)).format("$0,0.00"),
    async configure(numeral) {
      await import("numeral/locales/de.js");
      numeral.locale("de");
    },
  },
  accounting: {
    input: AMOUNTS,
    use: (accounting) => (amount) => accounting.formatMoney(amount),
    configure: (accounting) => (accounting.settings.currency.symbol = "£"),
  },
  "d3-format": {
    input: AMOUNTS,
    use: (d3) => (amount) => d3.format("$,.2f")(amount),
    configure: (d3) => d3.formatDefaultLocale({ decimal: ",", thousands: ".", grouping: [3], currency: ["", " €"] }),
  },

  zod: {
    input: ROWS,
    use({ z }) {
      const Row = z.object({ id: z.number().int(), name: z.string().min(2) });
      return (row) => Row.safeParse(row).error?.issues.map(({ message }) => message);
    },
    configure: ({ z }) => z.config(z.locales.fr()),
  },
  yup: {
    input: ROWS,
    use:
      ({ object, string }) =>
      (row) => {
        try {
          return object({ name: string().required() }).validateSync(row);
        } catch (error) {
          return error.message;
        }
      },
    configure: ({ setLocale }) => setLocale({ mixed: { required: "${path} fehlt" } }),
  },
  joi: {
    input: ROWS,
    use(Joi) {
      const Row = Joi.object({ id: Joi.number().required(), name: Joi.string() });
      return (row) => Row.validate(row).error?.message;
    },
  },
  ajv: {
    input: ROWS,
    use(Ajv) {
      const validate = new Ajv().compile({ type: "object", properties: { id: { type: "number" } }, required: ["id"] });
      return (row) => validate(row) || validate.errors[0].message;
    },
  },
  valibot: {
    input: ROWS,
    use(v) {
      const Row = v.object({ id: v.number() });
      return (row) => v.safeParse(Row, row).issues?.[0].message;
    },
    configure: (v) => v.setGlobalMessage("Not like that"),
  },
  superstruct: {
    input: ROWS,
    use({ number, type, validate }) {
      const Row = type({ id: number() });
      return (row) => validate(row, Row)[0]?.message;
    },
  },
  validator: { input: ["a@example.com", "a@b"], use: (validator) => (text) => validator.isEmail(text) },
  "class-transformer": {
    input: ["Ann", "Bob"],
    use:
      ({ instanceToPlain }) =>
      (name) =>
        instanceToPlain(new User(name)),
    configure: ({ Exclude }) => Exclude()(User.prototype, "password"),
  },
  "class-validator": {
    input: ["Ann", "Bartholomew"],
    use:
      ({ validateSync }) =>
      (name) =>
        validateSync(new User(name)).map(({ constraints }) => constraints),
    configure: ({ MinLength }) => MinLength(5)(User.prototype, "name"),
  },
  "reflect-metadata": {
    input: ["name", "password"],
    use: () => (key) => Reflect.getMetadata("column", User.prototype, key),
    configure: () => Reflect.defineMetadata("column", "user_name", User.prototype, "name"),
  },

  lodash: {
    input: LISTS,
    use(_) {
      const [total, add, less] = [_.memoize(_.sum), _.curry((a, b) => a + b), _.partial(_.subtract, _, 1)];
      return (list) => [
        less(add(total(list))(1)),
        _(list).uniq().value(),
        _.template("{{n}}!")({ n: 1 }),
        _.twice?.(2),
      ];
    },
    configure(_) {
      _.templateSettings.interpolate = /{{(.+?)}}/g;
      _.mixin({ twice: (n) => n * 2 });
    },
  },
  "lodash/fp.js": {
    input: LISTS,
    use: (fp) =>
      fp.flow(
        fp.map((n) => n * 2),
        fp.filter((n) => n > 2),
        fp.sum,
      ),
  },
  "lodash-es": { input: LISTS, use: ({ flow, sum, uniq }) => flow(uniq, sum) },
  underscore: {
    input: LISTS,
    use: (_) => (list) => [_.chain(list).uniq().value(), _.template("{{n}}!")({ n: 1 })],
    configure: (_) => (_.templateSettings = { interpolate: /{{(.+?)}}/g }),
  },
  ramda: { input: LISTS, use: (R) => R.pipe(R.map(R.subtract(R.__, 1)), R.uniq, R.sum) },
  remeda: {
    input: LISTS,
    use: (R) =>
      R.piped(
        R.map((n) => n * 2),
        R.unique(),
        R.sum(),
      ),
  },
  immutable: {
    input: LISTS,
    use({ List, Map }) {
      const names = Map([
        [1, "one"],
        [List([3]), "three"],
      ]);
      return (list) =>
        List(list)
          .map((n) => names.get(n) ?? names.get(List([n])))
          .toArray();
    },
  },
  immer: {
    input: LISTS,
    use:
      ({ produce }) =>
      (list) =>
        Object.isFrozen(produce({ list }, (draft) => void draft.list.push(0))),
    configure: ({ setAutoFreeze }) => setAutoFreeze(false),
  },
  "d3-array": {
    input: LISTS,
    use:
      ({ extent, mean }) =>
      (list) => [extent(list), mean(list)],
  },
  neverthrow: {
    input: ["1", "{"],
    use({ Result }) {
      const parse = Result.fromThrowable(JSON.parse, () => "bad");
      return (text) => parse(text).unwrapOr(0);
    },
  },
  "ts-pattern": {
    input: ROWS,
    use:
      ({ match, P }) =>
      (row) =>
        match(row)
          .with({ id: P.number }, () => "number")
          .otherwise(() => "other"),
  },

  handlebars: {
    input: WORDS,
    use(Handlebars) {
      const render = Handlebars.compile("{{word}}{{mark}}");
      return (word) => render({ word });
    },
    configure: (Handlebars) => Handlebars.registerHelper("mark", () => "!"),
  },
  mustache: {
    input: WORDS,
    use: (Mustache) => (word) => Mustache.render("{{word}}", { word }),
    configure: (Mustache) => (Mustache.escape = (text) => text),
  },
  marked: {
    input: ["a\nb", "**c**"],
    use:
      ({ marked }) =>
      (text) =>
        marked.parse(text),
    configure: ({ marked }) => marked.use({ breaks: true, renderer: { strong: ({ text }) => `<b>${text}</b>` } }),
  },
  "markdown-it": {
    input: ["# a", "*b*"],
    use(MarkdownIt) {
      const markdown = new MarkdownIt({ typographer: true });
      return (text) => markdown.render(text);
    },
  },
  slugify: {
    input: WORDS,
    use: (slugify) => (word) => slugify(word),
    configure: (slugify) => slugify.extend({ "&": "und" }),
  },
  pluralize: {
    input: WORDS,
    use: (pluralize) => (word) => pluralize(word),
    configure: (pluralize) => pluralize.addIrregularRule("cactus", "cactuses"),
  },
  "change-case": {
    input: WORDS,
    use:
      ({ camelCase }) =>
      (word) =>
        camelCase(word),
  },
  he: {
    input: WORDS,
    use: (he) => (word) => he.encode(word),
    configure: (he) => (he.encode.options.useNamedReferences = true),
  },
  i18next: {
    input: ["hello", "bye"],
    use: (i18next) => (key) => i18next.t(key),
    configure: (i18next) => i18next.init({ lng: "de", resources: { de: { translation: { hello: "Hallo" } } } }),
  },
  axios: {
    input: ["/users"],
    use(axios) {
      const api = axios.create({ params: { page: 2 } });
      return (url) => [axios.getUri({ url }), api.getUri({ url })];
    },
    configure: (axios) => (axios.defaults.baseURL = "/api"),
  },
  qs: { input: ["a[b]=1&c=2"], use: (qs) => (text) => qs.parse(text) },
  "js-yaml": { input: ["a: [1, b]"], use: (yaml) => (text) => yaml.load(text) },
  papaparse: {
    input: LISTS.slice(0, 2),
    use: (Papa) => (list) => Papa.parse(list.join("\n")).meta.delimiter,
    configure: (Papa) => (Papa.DefaultDelimiter = ";"),
  },
  semver: { input: ["1.2.3", "2.0.0"], use: (semver) => (version) => semver.satisfies(version, "^1.0.0") },
  uuid: {
    input: WORDS,
    use:
      ({ v4, v5, validate }) =>
      (word) => [v5(word, v5.URL), validate(v4())],
  },
};

class User {
  password = "secret";
  constructor(name) {
    this.name = name;
  }
}
