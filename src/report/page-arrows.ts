// Messages in a counterexample's diagram: an arrow from the step that sends each to the step that receives it.
// The page's script gives the arrows their coordinates.
import { html, type Content, type Markup } from "./markup.js";
import { spellMessage, type Flight } from "./messages.js";
import { laneName, type Lane, type Run } from "./run.js";

type Columns = readonly (Lane | undefined)[];

/** A last row, with the messages that no step receives, each in the lane that it is bound for. */
export function inFlightRow(run: Run, columns: Columns, flights: readonly Flight[]): Content {
  const boundFor = (lane: Lane | undefined): Content =>
    flights.map(
      ({ message, received }, i) =>
        !received &&
        run.laneOfParty(message.to) === lane &&
        html`<p data-flight="${i}" title="on ${message.network}">${spellMessage(message)}</p>`,
    );
  return (
    flights.some(({ received }) => !received) &&
    html`<tr class="pending">
      <th scope="row">in flight</th>
      ${columns.map((lane) => html`<td>${boundFor(lane)}</td>`)}
    </tr>`
  );
}

export function arrows(run: Run, columns: Columns, flights: readonly Flight[]): Markup {
  const arrow = ({ message, sent, received }: Flight, i: number): Markup => {
    const [sender, addressee] = [run.laneOfParty(message.from), run.laneOfParty(message.to)];
    const from = sent ? run.steps[sent - 1].lane : sender;
    const to = received ? run.steps[received - 1].lane : addressee;
    const route = `${sender ? ` from ${laneName(sender)}` : ""}${addressee ? ` to ${laneName(addressee)}` : ""}`;
    return html`<g
      class="arrow"
      data-flight="${i}"
      data-from="${columns.indexOf(from)}"
      data-to="${columns.indexOf(to)}"
      data-sent="${sent}"
      ${received && html`data-received="${received}"`}
    >
      <title>${spellMessage(message)}${route}, on ${message.network}${!received && ", still in flight"}</title>
      <path marker-end="url(#head)" />
      <text>${message.kind}</text>
    </g>`;
  };
  return html`<svg aria-label="Messages">${flights.map(arrow)}</svg>`;
}

/** One for all the diagrams of a page. It lies outside them, since a hidden one would hide it. */
export const ARROWHEAD = html`<svg class="heads" width="0" height="0" aria-hidden="true">
  <marker id="head" markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="8" refX="9" refY="4" orient="auto">
    <path d="M0 0 L9 4 L0 8 z" />
  </marker>
</svg>`;
