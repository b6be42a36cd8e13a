// A proof: its invariants with the rules that need each, beside the rules, each of which picks out what it needs.
import type { Result, Support } from "../verdict/result.js";
import { html, type Content, type Markup } from "./markup.js";
import type { Declarations } from "./run.js";
import { counted, listed } from "./style.js";

interface Claim {
  readonly label: string;
  readonly text: string;
  readonly note?: string;
  /** The names of the rules that need it, unless that is not known. */
  readonly users?: readonly string[];
}

/** A longer list of rules starts folded. */
const RULES_IN_VIEW = 8;
const NOTES = { inferred: undefined, lemma: "lemma", assumed: "assumed, not proved", sort: "promised by its type" };

function claimsOf({ invariants, properties, support }: Result): Claim[] {
  const usersOf = (needs: (one: Support) => boolean): string[] | undefined =>
    support?.length ? [...new Set(support.filter(needs).map(({ rule }) => rule))] : undefined;
  return [
    ...properties
      .filter(({ verdict }) => verdict === "safe")
      .map(({ name }) => ({
        label: "",
        text: name,
        note: "property",
        users: usersOf((one) => one.properties.includes(name)),
      })),
    ...invariants.map(({ origin, text, words }, i) => ({
      label: `${i + 1}.`,
      text: words ?? text,
      note: NOTES[origin],
      users: origin === "sort" ? undefined : usersOf((one) => one.invariants.includes(i)),
    })),
  ];
}

function claimItem({ label, text, note, users }: Claim, rules: ReadonlyMap<string, number>): Markup {
  // The list of rules does the same for the keyboard, with far fewer stops.
  const buttons =
    users?.map((rule) => html`<button data-rule="${rules.get(rule)}" tabindex="-1">${rule}</button> `) ?? [];
  const need =
    buttons.length > RULES_IN_VIEW
      ? html`<details>
          <summary>Needed by ${buttons.length} rules</summary>
          ${buttons}
        </details>`
      : buttons.length > 0
        ? html`Needed by ${buttons}`
        : users && "No rule needs it to keep another claim";
  const searched = [text, note ?? "", ...(users ?? [])].join(" ");
  return html`<li data-text="${searched}" data-users="${users?.map((rule) => rules.get(rule)).join(" ")}">
    <span class="faint">${label}</span>
    <div>
      <code>${text}</code> ${note && html`<span class="note">${note}</span>`}
      <div class="users">${need}</div>
    </div>
  </li>`;
}

export function proofView(result: Result, model: Declarations): Content {
  const { support = [], statistics, invariants } = result;
  if (statistics.obligations === 0) return false;
  const claims = claimsOf(result);
  const rules = new Map([...new Set(support.map(({ rule }) => rule))].map((name, i) => [name, i]));
  const [declared, explained] = [model.rules.map(({ name }) => name), support.map(({ rule }) => rule)];
  const count = (names: readonly string[], name: string): number => names.filter((one) => one === name).length;
  const unexplained = [...new Set(declared)].filter((name) => count(explained, name) < count(declared, name));
  const ruleButton = ([name, i]: [string, number]): Markup =>
    html`<button data-rule="${i}">
      <span>${name}</span> <span>${claims.filter(({ users }) => users?.includes(name)).length}</span>
    </button>`;
  const inferred = invariants.filter(({ origin }) => origin === "inferred").length;
  return html`<section class="proof">
    <h2>
      Proof: ${counted(inferred, "inferred invariant")}, confirmed by Z3 in
      ${counted(statistics.obligations, "query", "queries")}
    </h2>
    <p class="faint">
      Together these hold at the start and every rule keeps
      them${invariants.some(({ origin }) => origin === "assumed") && ", given the assumed ones"}.
      ${rules.size > 0 && "Choose a rule to see which of them it needs in order to keep the others."}
      ${unexplained.length > 0 && `What is needed by ${rules.size ? listed(unexplained) : "each rule"} was not worked out.`}
    </p>
    <div class="controls">
      <input
        type="search"
        placeholder="Search invariants and rules (press /)"
        aria-label="Search invariants and rules"
      />
      <output aria-live="polite"></output>
    </div>
    <div class="panes">
      ${
        rules.size > 0 &&
        html`<nav class="pane rules" aria-label="Rules">
          <button data-rule=""><span>All rules</span> <span>${claims.length}</span></button
          >${[...rules].map(ruleButton)}
        </nav>`
      }
      <ul class="pane claims" tabindex="0" aria-label="Invariants">
        ${claims.map((claim) => claimItem(claim, rules))}
      </ul>
    </div>
  </section>`;
}
