// What runs in the browser. The page holds these functions' source, so each may use nothing from outside itself.

/** The part of the DOM that is used. TypeScript's own `dom` library would declare its globals in all of src/. */
interface Element {
  textContent: string;
  hidden: boolean;
  value: string;
  scrollTop: number;
  scrollLeft: number;
  readonly dataset: Readonly<Record<string, string>>;
  readonly classList: { toggle(name: string, on: boolean): void };
  querySelector(selector: string): Element;
  querySelectorAll(selector: string): Iterable<Element>;
  matches(selector: string): boolean;
  setAttribute(name: string, value: string): void;
  getBoundingClientRect(): Readonly<Record<"top" | "bottom" | "left" | "right", number>>;
  focus(): void;
  addEventListener(type: "click" | "input", listener: () => void): void;
  addEventListener(type: "keydown", listener: (event: KeyPress) => void): void;
}

declare const ResizeObserver: new (listener: () => void) => { observe(element: Element): void };

interface KeyPress extends Readonly<Record<"altKey" | "ctrlKey" | "metaKey", boolean>> {
  readonly key: string;
  readonly target: Element;
  preventDefault(): void;
}

/** A trace, with cells by position. */
export interface Film {
  readonly initial: readonly string[];
  readonly steps: readonly {
    readonly name: string;
    readonly changes: readonly { readonly cell: number; readonly from: string; readonly to: string }[];
  }[];
  readonly blamed: readonly number[];
  readonly loopStart?: number;
}

function stepThrough(page: Element, trace: Element): void {
  const { initial, steps, blamed, loopStart }: Film = JSON.parse(trace.dataset.film);
  const [slider, diagram] = [trace.querySelector("input"), trace.querySelector(".diagram")];
  const rows = [...trace.querySelectorAll("[data-time]")];
  const end = steps.length;
  let now = end;

  function show(time: number): void {
    now = Math.max(0, Math.min(end, time));
    const values = [...initial];
    for (const { changes } of steps.slice(0, now)) for (const { cell, to } of changes) values[cell] = to;
    const before = new Map(steps[now - 1]?.changes.map(({ cell, from }) => [cell, from]));
    for (const element of trace.querySelectorAll("[data-cell]")) {
      const cell = Number(element.dataset.cell);
      element.querySelector("span").textContent = values[cell];
      element.querySelector("del").textContent = before.get(cell) ?? "";
      element.classList.toggle("changed", before.has(cell));
      element.classList.toggle("blamed", now === end && blamed.includes(cell));
    }
    rows.forEach((row, i) => row.setAttribute("aria-current", i === now ? "step" : "false"));
    for (const arrow of trace.querySelectorAll(".arrow")) {
      arrow.classList.toggle("current", [arrow.dataset.sent, arrow.dataset.received].includes(String(now)));
      arrow.classList.toggle("unsent", Number(arrow.dataset.sent) > now);
    }
    slider.value = String(now);
    trace.querySelector("output").textContent = now ? `Step ${now} of ${end}: ${steps[now - 1].name}` : "The start";
    // Only the diagram scrolls, where `scrollIntoView` would also move the page.
    const [row, pane] = [rows[now].getBoundingClientRect(), diagram.getBoundingClientRect()];
    const margin = 60;
    diagram.scrollTop += Math.min(row.top - pane.top - margin, Math.max(0, row.bottom - pane.bottom + margin));
    const rule = rows[now].querySelector(now ? ".rule" : "th").getBoundingClientRect();
    diagram.scrollLeft += Math.min(rule.left - pane.left - margin, Math.max(0, rule.right - pane.right + margin));
  }

  const moves = new Map([
    ["Home", () => 0],
    ["End", () => end],
    ["ArrowLeft", () => now - 1],
    ["ArrowRight", () => (now === end && loopStart !== undefined ? loopStart : now) + 1],
  ]);
  for (const button of trace.querySelectorAll("[data-move]"))
    button.addEventListener("click", () => show(moves.get(button.dataset.move)!()));
  rows.forEach((row, time) => row.addEventListener("click", () => show(time)));
  slider.addEventListener("input", () => show(Number(slider.value)));
  page.addEventListener("keydown", (event) => {
    const move = moves.get(event.key);
    if (!move || trace.hidden || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target.matches(".proof *")) return;
    event.preventDefault();
    show(move());
  });
  show(end);
}

/** Only the browser knows where the table has put each step. */
function placeArrows(chart: Element): void {
  const rows = [...chart.querySelectorAll("[data-time]")];
  const markAt = (time: string, column: string): Element =>
    [...rows[Number(time)].querySelectorAll(".mark")][Number(column)];

  function place(): void {
    const origin = chart.getBoundingClientRect();
    const taken = [...chart.querySelectorAll(".rule, td p")].map((one) => one.getBoundingClientRect());
    for (const arrow of chart.querySelectorAll(".arrow")) {
      const { sent, received, from, to, flight } = arrow.dataset;
      const start = markAt(sent, from).querySelector("b").getBoundingClientRect();
      const target = received
        ? markAt(received, to).querySelector("b")
        : chart.querySelector(`.pending [data-flight="${flight}"]`);
      const end = target.getBoundingClientRect();
      const way = Math.sign(Number(to) - Number(from));
      const [x1, y1] = [
        (way < 0 ? start.left : start.right) - origin.left,
        (start.top + start.bottom) / 2 - origin.top,
      ];
      const [x2, y2] = [(way > 0 ? end.left : end.right) - origin.left, (end.top + end.bottom) / 2 - origin.top];
      // It leaves and arrives level, to keep clear of the text below each rule. One to its own lane loops out.
      const bend = way ? way * Math.max(30, Math.abs(x2 - x1) / 2) : 70;
      const [x3, x4] = [x1 + bend, way ? x2 - bend : x2 + bend];
      arrow.querySelector("path").setAttribute("d", `M${x1} ${y1} C${x3} ${y1} ${x4} ${y2} ${x2} ${y2}`);
      const text = arrow.querySelector("text");
      const reach = text.textContent.length * 3.6;
      const spots = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88].map((t) => {
        const [a, b, c, d] = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
        const [x, y] = [a * x1 + b * x3 + c * x4 + d * x2, (a + b) * y1 + (c + d) * y2];
        const [left, top] = [origin.left + x - reach, origin.top + y - 7];
        return { x, y, left, top, right: left + 2 * reach, bottom: top + 14 };
      });
      const isFree = ({ left, right, top, bottom }: (typeof spots)[number]): boolean =>
        taken.every((other) => other.right < left || right < other.left || other.bottom < top || bottom < other.top);
      const spot = spots.find(isFree) ?? spots[0];
      taken.push(spot);
      text.setAttribute("x", String(spot.x));
      text.setAttribute("y", String(spot.y));
    }
  }

  place();
  new ResizeObserver(place).observe(chart);
}

function chooseTrace(page: Element): void {
  const [tabs, traces] = [[...page.querySelectorAll("[data-tab]")], [...page.querySelectorAll(".trace")]];
  const choose = (chosen: number): void =>
    tabs.forEach((tab, i) => {
      tab.setAttribute("aria-pressed", String(i === chosen));
      traces[i].hidden = i !== chosen;
    });
  tabs.forEach((tab, i) => tab.addEventListener("click", () => choose(i)));
  choose(0);
}

function searchProof(page: Element, proof: Element): void {
  const search = proof.querySelector("input");
  const [claims, buttons] = [[...proof.querySelectorAll("li")], [...proof.querySelectorAll("[data-rule]")]];
  let rule = "";

  function filter(): void {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const claim of claims) {
      const { text, users } = claim.dataset;
      const isNeeded = rule === "" || users.split(" ").includes(rule);
      claim.hidden = !isNeeded || !words.every((word) => text.toLowerCase().includes(word));
    }
    for (const button of buttons) button.setAttribute("aria-pressed", String(button.dataset.rule === rule));
    const user = rule && `, needed by ${proof.querySelector(`.rules [data-rule="${rule}"] span`).textContent}`;
    const shown = claims.filter(({ hidden }) => !hidden).length;
    proof.querySelector("output").textContent = `${shown} of ${claims.length}${user}`;
  }

  for (const button of buttons)
    button.addEventListener("click", () => {
      rule = rule === button.dataset.rule ? "" : button.dataset.rule;
      filter();
    });
  search.addEventListener("input", filter);
  page.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      rule = search.value = "";
      filter();
    } else if (event.key === "/" && event.target !== search) {
      event.preventDefault();
      search.focus();
    }
  });
  filter();
}

function start(page: Element): void {
  for (const trace of page.querySelectorAll(".trace")) stepThrough(page, trace);
  chooseTrace(page);
  for (const chart of page.querySelectorAll(".chart")) placeArrows(chart);
  for (const proof of page.querySelectorAll(".proof")) searchProof(page, proof);
}

export const SCRIPT = `${[stepThrough, placeArrows, chooseTrace, searchProof].join("\n")}\n(${start})(document.documentElement);`;
