/** All that runs in the browser. Pages are drawn on the server: this fetches them, keeps them fresh and sends clicks. */

const main = document.querySelector("main")!;
const notice = document.getElementById("notice")!;
const connection = document.getElementById("connection")!;
const mode = document.body.dataset["mode"];

const currentRoute = (): string => location.hash.slice(1) || "/";

async function load(route: string): Promise<DocumentFragment> {
  const page = document.createElement("template");
  if (mode === "export") {
    const saved = [...document.querySelectorAll("template")].find(({ dataset }) => dataset["route"] === route);
    page.innerHTML = saved?.innerHTML ?? '<article><p class="empty">This file does not hold that page.</p></article>';
  } else {
    const response = await fetch(`page${route}`);
    if (response.headers.get("content-type")?.startsWith("text/html")) page.innerHTML = await response.text();
    else page.content.append(await response.text());
  }
  return page.content;
}

/** Changes only what differs, so that focus, selection, scrolling and animations survive an update. */
function patch(shown: Node, fresh: Node): void {
  if (shown instanceof Element && fresh instanceof Element) {
    const isReadersChoice = (name: string): boolean => name === "open" || shown.classList.contains("picture");
    for (const name of shown.getAttributeNames()) {
      if (!fresh.hasAttribute(name) && !isReadersChoice(name)) shown.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
      if (shown.getAttribute(name) !== value && !isReadersChoice(name)) shown.setAttribute(name, value);
    }
  } else if (shown.nodeValue !== fresh.nodeValue) {
    shown.nodeValue = fresh.nodeValue;
  }
  const [olds, news] = [[...shown.childNodes], [...fresh.childNodes]];
  news.forEach((node, i) => {
    const old = olds[i];
    if (!old) shown.appendChild(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (!old.isEqualNode(node)) patch(old, node);
  });
  for (const old of olds.slice(news.length)) old.remove();
}

/** Routes that differ only in a table's order, or in the job being taught, are one view. */
function show(page: DocumentFragment): void {
  const { view, tab } = page.querySelector("article")?.dataset ?? {};
  if (view === main.querySelector("article")?.dataset["view"]) {
    patch(main, page);
  } else {
    main.replaceChildren(page);
    scrollTo(0, 0);
  }
  for (const link of document.querySelectorAll<HTMLElement>("nav a")) {
    link.ariaCurrent = link.dataset["tab"] === tab ? "page" : null;
  }
}

let [isLoading, isStale] = [false, false];

/** One request at a time, so that a slow page never piles work on the driver. */
async function refresh(): Promise<void> {
  isStale = true;
  if (isLoading) return;
  isLoading = true;
  try {
    while (isStale) {
      isStale = false;
      const route = currentRoute();
      const page = await load(route);
      if (route === currentRoute()) show(page);
    }
  } catch {
    say("The program has ended, or has closed its UI.");
  } finally {
    isLoading = false;
  }
}

let noticeTimer: number | undefined;

function say(text: string): void {
  notice.textContent = text;
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), 5000);
}

async function send(control: Element): Promise<void> {
  const body = control.getAttribute("data-command");
  const request = { method: "POST", headers: { "content-type": "application/json" }, body };
  const response = await fetch("command", request).catch(() => undefined);
  if (response && !response.ok) say(await response.text());
  location.hash = control.getAttribute("data-then") ?? currentRoute();
  await refresh();
}

function onPress({ target }: Event): void {
  const control = target instanceof Element && target.closest("[data-command]");
  if (control) void send(control);
}

addEventListener("click", onPress);
addEventListener("keydown", (event) => {
  // A real button turns these keys into a click by itself. A part of a picture does not.
  if (!(event.target instanceof SVGGElement && ["Enter", " "].includes(event.key))) return;
  event.preventDefault();
  onPress(event);
});
addEventListener("hashchange", () => void refresh());

const closest = ({ target }: Event, selector: string): HTMLElement | null =>
  target instanceof Element ? target.closest<HTMLElement>(selector) : null;

/** Scales a picture, and keeps what is at `x` and `y` of its frame in place. */
function zoom(picture: HTMLElement, factor: number, x = picture.clientWidth / 2, y = picture.clientHeight / 2): void {
  const before = picture.firstElementChild!.getBoundingClientRect();
  const width = Math.min(Math.max(before.width * factor, 100), 20_000);
  const [left, top, scale] = [picture.scrollLeft + x, picture.scrollTop + y, width / before.width];
  picture.style.setProperty("--zoomed", `${width}px`);
  picture.scrollTo(left * scale - x, top * scale - y);
}

addEventListener("click", (event) => {
  const button = closest(event, "[data-zoom]");
  const picture = button?.closest(".viewer")!.querySelector<HTMLElement>(".picture");
  if (!button || !picture) return;
  const { width, height } = picture.firstElementChild!.getBoundingClientRect();
  const fit = Math.min(picture.clientWidth / width, (parseFloat(getComputedStyle(picture).maxHeight) - 1) / height);
  zoom(picture, { in: 1.4, out: 1 / 1.4 }[button.dataset["zoom"]!] ?? fit);
});
addEventListener(
  "wheel",
  (event) => {
    const picture = closest(event, ".picture");
    if (!picture || !(event.ctrlKey || event.metaKey)) return; // A pinch on a touchpad comes as Ctrl and the wheel.
    event.preventDefault();
    const { left, top } = picture.getBoundingClientRect();
    zoom(
      picture,
      Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100),
      event.clientX - left,
      event.clientY - top,
    );
  },
  { passive: false },
);
addEventListener("pointermove", (event) => {
  const picture = closest(event, ".picture");
  const isDragged = event.pointerType === "mouse" && event.buttons === 1;
  picture?.classList.toggle("dragged", isDragged);
  if (isDragged) picture?.scrollBy(-event.movementX, -event.movementY);
});

document.getElementById("theme")!.addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const theme = dataset["theme"] ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  dataset["theme"] = theme === "dark" ? "light" : "dark";
});

let [isUpdating, isUpdateDue] = [false, false];

/** Rests after each update for four times as long as it took, so that watching a large job does not slow it much. */
async function update(): Promise<void> {
  isUpdateDue = true;
  if (isUpdating) return;
  isUpdating = true;
  while (isUpdateDue) {
    isUpdateDue = false;
    const started = performance.now();
    await refresh();
    await new Promise((resume) => setTimeout(resume, Math.min(5000, 4 * (performance.now() - started))));
  }
  isUpdating = false;
}

let updates: EventSource | undefined;

/** A browser allows only a few connections to one server, so a hidden tab gives up its own. */
function listen(): void {
  updates?.close();
  if (mode !== "live" || document.hidden) return;
  updates = new EventSource("updates");
  updates.onmessage = () => void update();
  updates.onopen = updates.onerror = ({ type }) => {
    connection.textContent = type === "open" ? "live" : "ended";
    connection.classList.toggle("ended", type !== "open");
  };
}

document.addEventListener("visibilitychange", listen);
listen();
void refresh();
