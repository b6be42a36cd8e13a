// Who waits for what at the end of a counterexample, and the cycle of waiting as a ring of arrows.
import type { ResultTrace, Wait } from "../verdict/result.js";
import { html, type Content, type Markup } from "./markup.js";
import { waiterName, waitText } from "./text.js";

function ring(cycle: readonly Wait[]): Markup {
  const link = (wait: Wait): Markup =>
    html`<li>
      <b class="rule">${waiterName(wait)}</b>
      <p>waits until <code>${wait.waitsFor.join(", and until ")}</code></p>
    </li>`;
  return html`<h3>Each waits for the next</h3>
    <ol class="cycle" aria-label="Cycle of waiting">
      ${cycle.map(link)}
    </ol>`;
}

export function waitsView({ waits = [], waitCycle }: ResultTrace): Content {
  return [waits.map((wait) => html`<p><code>${waitText(wait)}</code></p>`), waitCycle && ring(waitCycle)];
}
