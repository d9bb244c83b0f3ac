import { Configuration } from "../../../base/config/configuration.js";
import { withoutSecrets } from "../../../base/config/redaction.js";
import { type Content, h } from "../../../core/pictures/markup.js";
import { heading, panel } from "../parts/blocks.js";
import { type Column, table } from "../parts/table.js";
import { bytes } from "../parts/units.js";
import type { Visit } from "../run.js";

type Entry = [name: string, value: string | number | boolean | null];

const IS_SIZE = /memory$|Size$|Bytes$|JoinThreshold$/;

function valueOf([name, value]: Entry): Content {
  if (value === null) return h("span.muted", "not set");
  return [
    h("code", String(value)),
    IS_SIZE.test(name) && Number(value) >= 1024 && h("span.muted", ` ${bytes(Number(value))}`),
  ];
}

const COLUMNS: Column<Entry>[] = [
  { title: "Key", cell: ([name]) => h("code", name) },
  { title: "Value", cell: valueOf },
];

export function settingsPage({ run }: Visit): Content {
  const defaults = withoutSecrets(new Configuration().getAll());
  const entries = Object.entries(run.settings()).sort(([a], [b]) => a.localeCompare(b, "en"));
  const isDefault = ([name, value]: Entry): boolean => defaults[name] === value;
  return [
    heading("Settings", h("span.muted", "Passwords and tokens are hidden.")),
    h(
      "div.settings",
      panel(
        "Set for this session",
        table(
          COLUMNS,
          entries.filter((entry) => !isDefault(entry)),
        ),
      ),
      panel("Defaults", table(COLUMNS, entries.filter(isDefault))),
    ),
  ];
}
