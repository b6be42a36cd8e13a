import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { interrupted, undecided } from "../../src/verdict/result.js";
import { flightsOf } from "../../src/report/messages.js";
import { formatPage } from "../../src/report/page.js";
import { needs, scratchFile, scratchFolder } from "../support/environment.js";
import { brab, bundled, withZ3 } from "../support/proving.js";
import { POOL } from "./lock.js";
import { AWKWARD, AWKWARD_MODEL, modelOf, NETWORK, statesOf } from "./models.js";

const { prove } = withZ3();
const inChromium = needs("chromium");
// One tab serves all the tests, since opening one costs more than any of them.
let browser, page;
afterAll(() => browser?.close());

/** The test fails if the page throws, breaks its own policy, or asks for another file. */
async function open(source, colorScheme = "light") {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  browser ??= await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  page ??= await browser.newPage({ offline: true });
  await page.emulateMedia({ colorScheme });
  const url = pathToFileURL(scratchFile("report.html", source)).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  onTestFinished(() => {
    for (const event of ["pageerror", "console", "request"]) page.removeAllListeners(event);
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

async function openProved(model) {
  const result = await prove(model, { explain: true });
  return { result, page: await open(formatPage(result, model)) };
}

async function openWritten(...args) {
  const file = join(scratchFolder(), "report.html");
  const result = brab(...args, "--report", file, "--json").json();
  return { result, page: await open(readFileSync(file, "utf8")) };
}

/** What a reader sees of the elements, with spaces evened out. */
const texts = (page, selector) =>
  page.$$eval(selector, (all) =>
    all.filter((one) => one.checkVisibility()).map((one) => one.innerText.replace(/\s+/g, " ").trim()),
  );
const text = async (page, selector) => (await texts(page, selector)).join(" ");
const cells = async (page, selector = "[data-cell]") =>
  new Map(
    await page.$$eval(selector, (all) =>
      all.filter((one) => one.checkVisibility()).map((one) => [one.title, one.querySelector("span").textContent]),
    ),
  );

inChromium("keys and buttons step through a counterexample, and show the state and what changed", async () => {
  const { result, page } = await openWritten("systems/faulty/german.ts");
  const { trace } = result;
  expect(await texts(page, ".lanes thead th")).toEqual(["Step", "Node 1", "Node 2", "Shared"]);
  expect(await cells(page, "td.blamed")).toEqual(new Map(Object.entries(trace.violation.cells)));
  await page.keyboard.press("Home");
  expect((await cells(page, "td.blamed")).size).toBe(0);
  for (const [time, state] of statesOf(trace).entries()) {
    const changes = trace.steps[time - 1]?.changes ?? [];
    expect(await cells(page)).toEqual(state);
    expect(await cells(page, "td.changed")).toEqual(new Map(changes.map(({ cell, to }) => [cell, to])));
    await page.keyboard.press("ArrowRight");
  }
  await page.getByRole("button", { name: "Back" }).click();
  expect(await cells(page)).toEqual(statesOf(trace).at(-2));
  await page.click('.trace:visible [data-time="2"]');
  expect(await text(page, "output")).toContain(`Step 2 of ${trace.steps.length}: ${trace.steps[1].rule}`);

  await page.getByRole("button", { name: "DataProp" }).press("Enter");
  expect(await cells(page)).toEqual(statesOf(result.properties[1].trace).at(-1));
});

inChromium("each type of node has its lanes, and a rule stands in those of its arguments", async () => {
  const { result, page } = await openProved(modelOf(NETWORK));
  const lanes = (await texts(page, ".lanes thead th")).slice(1);
  const row = async (time) =>
    Object.fromEntries((await texts(page, `[data-time="${time}"] td`)).map((one, i) => [lanes[i], one]));
  const [server, client] = result.trace.steps[1].args;
  expect(await row(1)).toMatchObject({ Shared: "Open credit -2", "Client 1": "", "Server 1": "" });
  expect(await row(2)).toMatchObject({
    [`Server ${server}`]: "Connect s busy true",
    [`Client ${client}`]: `c link[${server}] Up done true`,
  });
  expect(await text(page, ".state")).toContain("link[][] Server 1");
  expect(await cells(page)).toEqual(statesOf(result.trace).at(-1));
});

inChromium("a lasso goes round again, and explore shows its counts", async () => {
  const claim = "phase[c] = Waiting ~> phase[c] = Critical";
  const { result, page } = await openWritten("explore", "systems/mutex.ts", "--leads-to", claim);
  const { loopStart, steps } = result.trace;
  expect(await texts(page, ".looping[data-time]")).toHaveLength(steps.length - loopStart);
  await page.keyboard.press("ArrowRight");
  expect(await text(page, "output")).toContain(`Step ${loopStart + 1} of`);
  expect(await texts(page, "h2")).toContain(`States: ${result.states}, by explicit search`);
  expect(await texts(page, ".firings tbody tr")).toEqual(Object.entries(result.firings).map((row) => row.join(" ")));
});

inChromium("a long deadlock keeps the chosen step in view, in the dark and without its model", async () => {
  const model = modelOf(NETWORK);
  const steps = Array.from({ length: 200 }, (_, i) => ({
    rule: "Tick",
    args: [1],
    parameters: ["p"],
    inputs: {},
    changes: [{ cell: "n[1]", from: `${i}`, to: `${i + 1}` }],
  }));
  const violation = { processes: [], cells: {} };
  const trace = { property: "Live", sizes: { P: 1 }, initial: { "n[1]": "0" }, steps, violation, ending: "deadlock" };
  const result = { ...undecided(model), verdict: "unsafe", properties: [{ name: "Live", verdict: "unsafe", trace }] };
  const page = await open(formatPage(result, { variables: [], rules: [] }), "dark");
  expect(await text(page, ".blame")).toBe("Live fails. No rule can change this state.");
  for (const time of [200, 100, 1]) {
    await page.getByRole("slider").fill(String(time));
    const [row, pane] = await Promise.all(
      ['[aria-current="step"]', ".diagram"].map((one) => page.locator(one).boundingBox()),
    );
    expect([row.y > pane.y, row.y + row.height <= pane.y + pane.height + 1]).toEqual([true, true]);
    expect(await cells(page)).toEqual(new Map([["n[1]", String(time)]]));
  }
  expect(await page.evaluate("getComputedStyle(document.body).backgroundColor")).toBe("rgb(17, 21, 27)");
});

inChromium("a proof can be searched, and shows which rule needs which invariant both ways round", async () => {
  const { result, page } = await openProved(await bundled("german.ts"));
  const { invariants, support } = result;
  const everything = await texts(page, ".claims code");
  expect(everything).toEqual(["CntrlProp", "DataProp", ...invariants.map((one) => one.text)]);
  expect(await texts(page, ".claims li:nth-child(3) button")).toEqual(
    support.filter((one) => one.invariants.includes(0)).map(({ rule }) => rule),
  );

  const store = support.find(({ rule }) => rule === "Store");
  await page.locator(".rules button", { hasText: "Store" }).press("Enter");
  expect(await texts(page, ".claims code")).toEqual([
    ...store.properties,
    ...store.invariants.map((i) => invariants[i].text),
  ]);
  await page.keyboard.press("Escape");
  await page.keyboard.type("/EXGNTD chan2");
  const found = everything.filter((one) => one.includes("exGntd") && one.includes("chan2"));
  expect(found).not.toEqual([]);
  expect(await texts(page, ".claims code")).toEqual(found);
});

inChromium("a failed induction shows its two states", async () => {
  const saved = scratchFile("saved.json", JSON.stringify({ verdict: "safe", invariants: [] }));
  const { result, page } = await openWritten("check", "systems/mutex.ts", saved);
  const { before, after, violation } = result.failure;
  expect(await cells(page, ".panes > :first-child [data-cell]")).toEqual(new Map(Object.entries(before)));
  expect(await cells(page, ".panes > :last-child [data-cell]")).toEqual(new Map(Object.entries(after)));
  expect(await cells(page, "td.blamed")).toEqual(new Map(Object.entries(violation.cells)));
  expect(await text(page, "h3")).toContain("After Enter(client = ");
});

inChromium("an unknown verdict shows its reason and diagnosis", async () => {
  const model = modelOf(NETWORK);
  const diagnosis = { safeUpTo: 2, established: "safe up to 2", stuck: ["brab: 9 cubes"], advice: ["add a <lemma>"] };
  const page = await open(formatPage(interrupted({ ...undecided(model), diagnosis }, "time is up"), model));
  expect(await text(page, "h1")).toBe("Test: unknown");
  expect(await texts(page, "main li")).toEqual([
    "OneClient: time is up",
    "safe up to 2",
    "brab: 9 cubes",
    "add a <lemma>",
  ]);
});

inChromium("awkward names stay text", async () => {
  const { result, page } = await openProved(modelOf(AWKWARD_MODEL));
  expect(await page.title()).toBe(`${AWKWARD[1]}: unsafe`);
  expect(await texts(page, ".rule")).toEqual(AWKWARD);
  expect(await texts(page, "[data-tab]")).toEqual([...AWKWARD].reverse());
  expect(await texts(page, ".rules span:first-child")).toEqual(["All rules", ...AWKWARD]);
  expect(await texts(page, ".lanes thead th")).toContain(`${AWKWARD[0]} 1`);
  expect((await cells(page)).get("__proto__")).toBe("__proto__");
  await page.keyboard.press("ArrowLeft");
  expect(await cells(page)).toEqual(statesOf(result.trace).at(-2));
  expect([await page.locator("script").count(), await page.locator("img").count()]).toEqual([1, 0]);
});

inChromium("an arrow joins the step that sends a message to the one that receives it, or ends in flight", async () => {
  const text = `${POOL}; invariant "early" !(busy & forall i: Node do st[i] = Waits end)`;
  const { result, page } = await openWritten("explore", scratchFile("lock.m", text));
  expect(await texts(page, ".lanes thead th")).toEqual(["Step", "Node 1", "Node 2", "Home", "Shared"]);
  const ends = await page.$$eval(".arrow path", (paths) =>
    paths.map((path) => {
      const { left, top } = path.ownerSVGElement.getBoundingClientRect();
      return [0, path.getTotalLength()].map((length) => {
        const { x, y } = path.getPointAtLength(length);
        const cell = path.ownerDocument.elementsFromPoint(left + x, top + y).find((one) => one.matches("td"));
        return `${cell.parentElement.cells[0].innerText} ${cell.cellIndex}`;
      });
    }),
  );
  const column = (party) => (party === "Home" ? 3 : party);
  expect(ends).toEqual(
    flightsOf(result.trace).map(({ message, sent, received = "in flight" }) => [
      `${sent} ${column(message.from)}`,
      `${received} ${column(message.to)}`,
    ]),
  );
  expect(ends).toHaveLength(3);
});

inChromium("a message's names stay text", async () => {
  const kind = '"><img src=x><script>alert(1)</script>';
  const message = { network: kind, kind, fields: { [kind]: kind }, from: kind, to: kind };
  const step = { rule: "r", args: [], parameters: [], inputs: {}, changes: [], sent: [message] };
  const trace = { property: "p", sizes: {}, initial: {}, steps: [step], violation: { processes: [], cells: {} } };
  const result = { ...undecided({ name: "m", properties: [] }), properties: [{ name: "p", verdict: "unsafe", trace }] };
  const page = await open(formatPage(result, { variables: [], rules: [] }));
  expect(await page.textContent(".arrow text")).toBe(kind);
  expect(await page.locator("img").count()).toBe(0);
});
