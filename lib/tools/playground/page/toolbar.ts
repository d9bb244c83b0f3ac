/** Sharing, the list of keys, and the buttons that change sizes. */
import { programHash } from "./address.js";
import { byId, inputById } from "./dom.js";

const open = (id: string): void => (byId(id) as HTMLDialogElement).showModal();

export function wireToolbar(program: () => string): void {
  for (const button of document.querySelectorAll("[data-closes]"))
    button.addEventListener("click", () => button.closest("dialog")!.close());
  byId("help").addEventListener("click", () => open("keys"));
  byId("share").addEventListener("click", () => void share(program()));
  byId("enlarge").addEventListener("click", () => {
    byId("enlarge").ariaPressed = String(byId("console").classList.toggle("large"));
  });
  byId("projector").addEventListener("click", () => {
    const isLarge = document.documentElement.classList.toggle("projector");
    byId("projector").ariaPressed = String(isLarge);
    // The picture needs all the height that it can get.
    byId(isLarge ? "program" : "run-view").after(byId("console"));
    // On a projector the teacher does the talking, but a question has to stay in view.
    if (!byId("lesson").classList.contains("asking")) byId("lesson").toggleAttribute("open", !isLarge);
  });
}

async function share(program: string): Promise<void> {
  const link = inputById("link");
  link.value = new URL(programHash(program), location.href).href;
  open("sharing");
  link.select();
  const isLocal = location.protocol === "file:" || /^(127\.0\.0\.1|localhost)$/.test(location.hostname);
  const reach = isLocal
    ? " It leads to this computer, so others must put the part from # on after their own playground's address."
    : "";
  try {
    await navigator.clipboard.writeText(link.value);
    byId("link-note").textContent = `The link has been copied.${reach}`;
  } catch {
    byId("link-note").textContent = `Copy the link above.${reach}`;
  }
}
