/** The colours of pictures and pages. The states differ in lightness too, so they survive a projector or a printer. */
export const LIGHT = {
  page: "#f4f5f8",
  surface: "#ffffff",
  stage: "#f1f3f7",
  ink: "#182033",
  muted: "#586378",
  line: "#d3d8e2",
  link: "#9aa4b6",
  accent: "#2558d0",
  wide: "#7a48d6",
  computed: "#ffc53d",
  lit: "#c77700",
  stored: "#17794e",
  bad: "#c62f3b",
  onBright: "#2a1d00",
  onSolid: "#ffffff",
};

export type Palette = typeof LIGHT;

export const DARK: Palette = {
  page: "#0e1219",
  surface: "#171d28",
  stage: "#10151e",
  ink: "#e7ebf3",
  muted: "#9aa6ba",
  line: "#313b4d",
  link: "#59667d",
  accent: "#7ea6ff",
  wide: "#b294ff",
  computed: "#ffc53d",
  lit: "#ffc53d",
  stored: "#3fb884",
  bad: "#ff7a83",
  onBright: "#2a1d00",
  onSolid: "#0b1018",
};

export const SANS = 'system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif';
export const MONO = 'ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';
