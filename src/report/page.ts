// A result as one HTML page that needs nothing else, and that may load nothing else.
import { createHash } from "node:crypto";
import type { Result } from "../verdict/result.js";
import { html, Markup, type Content } from "./markup.js";
import { proofView } from "./page-proof.js";
import { SCRIPT } from "./page-script.js";
import { STYLE } from "./page-style.js";
import { failureView, tracesView } from "./page-trace.js";
import type { Declarations } from "./run.js";
import { counted, listed } from "./style.js";
import { exceptions, keptSizes, shownProperties } from "./text.js";

const spell = (count: string): string => BigInt(count).toLocaleString("en-US");

/** How far "safe" goes. */
function extent({ scope, invariants }: Result): string {
  const fixed = listed(Object.entries(scope.fixed).map(([sort, size]) => `${sort} = ${size}`));
  const assumed = invariants.filter(({ origin }) => origin === "assumed").length;
  return [
    ...(scope.everySize.length ? [`for every size of ${listed(scope.everySize)}`] : []),
    ...(fixed ? [`at size ${fixed} only`] : []),
    ...(assumed ? [`assuming ${counted(assumed, "unproved invariant")}`] : []),
  ].join(", ");
}

function header(result: Result): Markup {
  const { model, verdict } = result;
  return html`<header>
    <h1>
      ${model}: <span class="${verdict}">${verdict}</span>
      <small>${verdict === "safe" ? extent(result) + exceptions(result) : keptSizes(result)}</small>
    </h1>
    <ul class="properties" aria-label="Properties">
      ${shownProperties(result).map((one) => html`<li>${one.name} <b class="${one.verdict}">${one.verdict}</b></li>`)}
    </ul>
  </header>`;
}

function list(title: string, items: readonly string[] = []): Content {
  return (
    items.length > 0 &&
    html`<section>
      <h2>${title}</h2>
      <ul>
        ${items.map((item) => html`<li>${item}</li>`)}
      </ul>
    </section>`
  );
}

function doubts({ reason, properties, diagnosis }: Result): Content {
  const reasons = [...new Set([reason, ...properties.map((one) => one.reason)])].filter((one) => one !== undefined);
  const explained = reasons.map((why) => {
    const some = { properties: properties.filter((one) => one.reason === why) };
    const names = listed(shownProperties(some).map(({ name }) => name));
    return `${names && `${names}: `}${why}`;
  });
  return [
    list("What is unknown, and why", explained),
    list("Established", diagnosis?.established ? [diagnosis.established] : []),
    list("Where the search stood", diagnosis?.stuck),
    list("What to try", diagnosis?.advice),
  ];
}

function exploration({ states, complete, method, symmetry, firings = {} }: Result): Content {
  if (states === undefined) return false;
  const rows = Object.entries(firings).map(
    ([rule, count]) =>
      html`<tr>
        <th scope="row">${rule}</th>
        <td class="${count === "0" && "unknown"}">${spell(count)}</td>
      </tr>`,
  );
  return html`<section>
    <h2>States: ${complete ? "" : "at least "}${spell(states)}, by ${method === "bdd" ? "BDDs" : "explicit search"}</h2>
    ${
      symmetry &&
      html`<p>
        Up to the symmetry of ${listed(symmetry.sorts) || "nothing"}, standing for ${spell(symmetry.statesInOrbits)}.
      </p>`
    }
    ${
      rows.length > 0 &&
      html`<div class="pane firings" tabindex="0">
        <table class="cells">
          <thead>
            <tr>
              <th scope="col">Rule</th>
              <th scope="col">Firings</th>
            </tr>
          </thead>
          <tbody>
            ${rows}
          </tbody>
        </table>
      </div>`
    }
  </section>`;
}

export function formatPage(result: Result, model: Declarations): string {
  const { properties, failure, unchecked, warnings } = result;
  const traces = properties.flatMap(({ trace }) => trace ?? []);
  const only = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
  const policy = `default-src 'none'; style-src ${only(STYLE)}; script-src ${only(SCRIPT)}; base-uri 'none'`;
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${result.model}: ${result.verdict}</title>
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        ${header(result)}
        <main>
          ${[
            tracesView(traces, model),
            failure && failureView(failure, model),
            doubts(result),
            proofView(result, model),
            exploration(result),
            list("Progress claims, which need --progress", unchecked),
            list("Warnings", warnings),
          ]}
        </main>
        ${new Markup(`<script>${SCRIPT}</script>`)}
      </body>
    </html>`;
  return `${page.source}\n`;
}
