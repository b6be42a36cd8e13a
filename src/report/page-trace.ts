// Counterexamples: a diagram with a lane for each node, beside the state at the chosen step.
import type { InductionFailure, ResultTrace } from "../verdict/result.js";
import { withWholeCounters } from "./counters.js";
import { classes, html, type Content, type Markup } from "./markup.js";
import { flightsOf, isToldByMessages, withWholeNetworks } from "./messages.js";
import { ARROWHEAD, arrows, inFlightRow } from "./page-arrows.js";
import type { Film } from "./page-script.js";
import { stateTables } from "./page-state.js";
import { waitsView } from "./page-waits.js";
import { laneName, layOut, stepName, type Cell, type Declarations, type Lane, type Run, type Step } from "./run.js";
import { counted, listed } from "./style.js";

const ENDINGS = {
  deadlock: "No rule can change this state.",
  trap: "No run from this state gets there.",
  loop: "The marked steps repeat for ever, and never get there.",
} as const;

function instance(sizes: ResultTrace["sizes"]): string {
  const all = listed(Object.entries(sizes).map(([sort, size]) => `${sort} = ${size}`));
  return all && `, at size ${all}`;
}

function blame(claim: string, { processes, cells }: ResultTrace["violation"], ending?: ResultTrace["ending"]): Markup {
  const culprits = listed(processes.map(laneName));
  return html`<p class="blame">
    <strong>${claim} fails${culprits && ` for ${culprits}`}.</strong> ${ending && ENDINGS[ending]}
    ${Object.entries(cells).map(([cell, value]) => html`<code>${cell} = ${value}</code> `)}
  </p>`;
}

/** A file that is searched as written nests its records deeply, and the last field will do where it is unique. */
function brief({ label, lane, variable }: Cell, cells: Run["cells"]): string {
  const last = label.slice(label.lastIndexOf(".") + 1);
  const namesakes = cells.filter((other) => other.lane === lane && `.${other.label}`.endsWith(`.${last}`));
  return lane && !variable && namesakes.length === 1 ? last : label;
}

/** The rule stands in the lane of whoever takes it, and a wire joins all the lanes that it involves, unless arrows do. */
function stepCells({ cells }: Run, columns: readonly (Lane | undefined)[], step: Step): Markup[] {
  const { rule, parameters, inputs, sent = [], received = [] } = step;
  const hasMessages = sent.length + received.length > 0;
  const actors = hasMessages ? [] : step.actors;
  const changes = step.changes.filter(({ cell }) => !isToldByMessages(step, cells[cell].name));
  // What a step of a party with messages changes is shown with it, since a home's cells have no index or a node's.
  const isGathered = hasMessages || (step.lane !== undefined && step.lane.id === undefined);
  const laneOf = (cell: number): Lane | undefined => (isGathered ? step.lane : cells[cell].lane);
  const involved = [step.lane, ...actors, ...changes.map(({ cell }) => laneOf(cell))].map((lane) =>
    columns.indexOf(lane),
  );
  const [first, last] = [involved.reduce((a, b) => Math.min(a, b)), involved.reduce((a, b) => Math.max(a, b))];
  const choices = Object.entries(inputs).map(([name, value]) => `${name} = ${value}`);
  return columns.map((lane, column) => {
    const roles = parameters.filter((_, i) => lane && actors[i] === lane).join(", ");
    const mark =
      lane === step.lane
        ? html`<b class="rule" title="${stepName(step)}">${rule}${actors.length > 1 && html` <i>${roles}</i>`}</b>`
        : roles
          ? html`<b class="role">${roles}</b>`
          : involved.includes(column) && html`<b class="dot"></b>`;
    const wires = classes({ west: first < column && column <= last, east: first <= column && column < last });
    return html`<td>
      <div class="mark ${wires}">${mark}</div>
      ${lane === step.lane && choices.length > 0 && html`<p><i>${choices.join(", ")}</i></p>`}
      ${changes
        .filter(({ cell }) => laneOf(cell) === lane)
        .map(({ cell, from, to }) => {
          const { name, lane: owner } = cells[cell];
          return html`<p title="was ${from}">${owner === lane ? brief(cells[cell], cells) : name} <b>${to}</b></p>`;
        })}
    </td>`;
  });
}

function diagram(run: Run, trace: ResultTrace): Markup {
  const { loopStart = Infinity, violation } = trace;
  const flights = flightsOf(trace);
  const hasShared =
    run.cells.some(({ lane }) => !lane) ||
    run.steps.some(({ lane }) => !lane) ||
    flights.some(({ message }) => !run.laneOfParty(message.from) || !run.laneOfParty(message.to));
  const columns = [...run.lanes, ...(hasShared ? [undefined] : [])];
  const culprits = new Set(violation.processes.map(laneName));
  const heading = (lane: Lane | undefined): Markup =>
    html`<th scope="col" class="${classes({ culprit: lane && culprits.has(laneName(lane)) })}">
      ${lane ? laneName(lane) : "Shared"}
    </th>`;
  const row = (time: number, content: Content): Markup =>
    html`<tr data-time="${time}" class="${classes({ looping: time > loopStart, last: time === run.steps.length })}">
        <th scope="row">${time || "start"}</th>
        ${content}
      </tr>
      ${
        time === loopStart &&
        html`<tr class="looping notice">
          <th>↻</th>
          <td colspan="${columns.length}">From here the run repeats for ever</td>
        </tr>`
      }`;
  const table = html`<table class="lanes">
    <thead>
      <tr>
        <th scope="col">Step</th>
        ${columns.map(heading)}
      </tr>
    </thead>
    <tbody>
      ${row(
        0,
        columns.map(
          () =>
            html`<td>
              <div class="mark"><b class="dot"></b></div>
            </td>`,
        ),
      )}
      ${run.steps.map((step, i) => row(i + 1, stepCells(run, columns, step)))} ${inFlightRow(run, columns, flights)}
    </tbody>
  </table>`;
  return flights.length > 0 ? html`<div class="chart">${table}${arrows(run, columns, flights)}</div>` : table;
}

function traceView(whole: ResultTrace, model: Declarations): Markup {
  const trace = withWholeNetworks(withWholeCounters(whole));
  const run = layOut(trace, model);
  const end = run.steps.length;
  const blamed = new Set(Object.keys(trace.violation.cells));
  const film: Film = {
    initial: run.cells.map(({ initial }) => initial),
    steps: run.steps.map((step) => ({ name: stepName(step), changes: step.changes })),
    blamed: run.cells.flatMap(({ name }, i) => (blamed.has(name) ? [i] : [])),
    loopStart: trace.loopStart,
  };
  return html`<section class="trace" data-film="${JSON.stringify(film)}">
    <h2>${trace.property} breaks ${end ? `after ${counted(end, "step")}` : "at the start"}${instance(trace.sizes)}</h2>
    ${blame(trace.property, trace.violation, trace.ending)} ${trace.error && html`<p><code>${trace.error}</code></p>`}
    ${waitsView(trace)}
    <div class="controls">
      <button data-move="Home" title="Home">Start</button>
      <button data-move="ArrowLeft" title="Left arrow">← Back</button>
      <button data-move="ArrowRight" title="Right arrow">Next →</button>
      <button data-move="End" title="End">End</button>
      <input type="range" min="0" max="${end}" value="${end}" aria-label="Step" />
      <output aria-live="polite"></output>
    </div>
    <div class="panes">
      <div class="pane diagram" tabindex="0" role="group" aria-label="Steps">${diagram(run, trace)}</div>
      <div class="pane state" tabindex="0" role="group" aria-label="State">${stateTables(run, end, blamed)}</div>
    </div>
    <p class="faint">
      <kbd>←</kbd> <kbd>→</kbd> <kbd>Home</kbd> <kbd>End</kbd> step through the run.
      <span class="changed key">changed by this step</span> <span class="blamed key">breaks the property</span>
    </p>
  </section>`;
}

export function tracesView(traces: readonly ResultTrace[], model: Declarations): Content {
  const tabs = traces.map(({ property }) => html`<button data-tab>${property}</button> `);
  return [
    traces.length > 1 && html`<nav class="controls" aria-label="Counterexamples">Counterexample to ${tabs}</nav>`,
    traces.some((trace) => flightsOf(trace).length > 0) && ARROWHEAD,
    traces.map((trace) => traceView(trace, model)),
  ];
}

export function failureView(
  { invariant, sizes, before, step, violation }: InductionFailure,
  model: Declarations,
): Markup {
  const run = layOut({ sizes, initial: before, steps: step ? [step] : [] }, model);
  const state = (title: string, time: number): Markup => {
    const blamed = new Set(time === run.steps.length ? Object.keys(violation.cells) : []);
    return html`<div>
      <h3>${title}</h3>
      <div class="pane" tabindex="0">${stateTables(run, time, blamed)}</div>
    </div>`;
  };
  return html`<section class="failure">
    <h2>${step ? "The invariants are not inductive" : "An initial state breaks an invariant"}${instance(sizes)}</h2>
    ${blame(invariant, violation)}
    <div class="panes">
      ${step ? [state("Before: all hold in this state, which need not be reachable", 0), state(`After ${stepName(run.steps[0])}`, 1)] : state("The initial state", 0)}
    </div>
  </section>`;
}
