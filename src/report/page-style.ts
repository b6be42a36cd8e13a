// The page's style sheet. It uses the reader's own fonts, and their choice of light or dark.
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --ink: #1b2330; --faint: #5a6575; --line: #d8dde5;
  --accent: #2456c4; --chosen: #e8efff; --changed: #ffedb0; --message: #7a3aa8;
  --safe: #146c3a; --unsafe: #b91f2a; --unknown: #855800; --blamed: #ffe4e4;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151b; --card: #1a2029; --ink: #e4e9f0; --faint: #a0abba; --line: #36404e;
    --accent: #8fb3ff; --chosen: #22314f; --changed: #55440f; --message: #d3a6f5;
    --safe: #67d596; --unsafe: #ff9595; --unknown: #eec25e; --blamed: #482227;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -1px; }
body {
  max-width: 1700px; margin: auto; padding: 16px 24px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: break-word;
}
h1 { margin: 0; font-size: 22px; }
h1 small { font-size: 15px; font-weight: normal; }
h2 { margin: 16px 0 6px; font-size: 16px; }
h3 { margin: 4px 0; font-size: 14px; }
p { margin: 6px 0; }
code, kbd { font: 12.5px/1.5 var(--mono); }
kbd, .key, .note { padding: 1px 6px; border-radius: 4px; font-size: 12px; }
kbd, .note { border: 1px solid var(--line); }
.key { margin-left: 8px; white-space: nowrap; color: var(--ink); }
.faint, .note { color: var(--faint); }
.safe { color: var(--safe); }
.unsafe, .culprit { color: var(--unsafe); }
.unknown { color: var(--unknown); }
header { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 6px 24px; }
.properties { display: flex; flex-wrap: wrap; gap: 6px; margin: 0; padding: 0; list-style: none; }
.properties li { padding: 2px 10px; border: 1px solid var(--line); border-radius: 14px; background: var(--card); }

button, input[type="search"] {
  padding: 4px 12px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); color: inherit;
  font: inherit;
}
button { cursor: pointer; }
button:hover { border-color: var(--accent); }
button[aria-pressed="true"] { border-color: var(--accent); background: var(--chosen); }
input[type="search"] { width: min(420px, 100%); }
input[type="range"] { width: 200px; accent-color: var(--accent); }
output { flex: 1 1 240px; overflow: hidden; font-weight: 600; text-overflow: ellipsis; white-space: nowrap; }
.controls { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; margin: 10px 0; }
.panes { display: flex; align-items: flex-start; gap: 12px; }
.panes > * { flex: 1; min-width: 0; }
.pane {
  max-height: max(340px, 100vh - 256px); margin: 0; overflow: auto;
  border: 1px solid var(--line); border-radius: 8px; background: var(--card);
}
.blame { padding: 6px 12px; border-left: 3px solid var(--unsafe); border-radius: 4px; background: var(--blamed); }
.blame { max-height: 7em; overflow: auto; }
.blame code { display: inline-block; margin-left: 10px; }
table { width: 100%; border-spacing: 0; }
thead th, caption {
  padding: 6px 8px; border-bottom: 1px solid var(--line); background: var(--card);
  font: 600 13px system-ui, sans-serif; white-space: nowrap;
}

.cycle { position: relative; width: fit-content; margin: 8px 0; padding: 0 0 0 36px; list-style: none; }
.cycle::before {
  content: ""; position: absolute; inset: 11px auto 0 0; width: 52px;
  border: 2px solid var(--unsafe); border-right: 0; border-radius: 12px 0 0 12px;
}
.cycle::after { content: ""; position: absolute; top: 6px; left: 27px; border: 6px solid transparent; }
.cycle::after { border-left: 9px solid var(--unsafe); }
.cycle .rule { position: relative; display: block; width: fit-content; line-height: 20px; }
.cycle p { position: relative; margin: 0 0 0 16px; padding: 5px 0 9px 12px; border-left: 2px solid var(--unsafe); }
.cycle li:not(:last-child) p::after {
  content: ""; position: absolute; bottom: -6px; left: -7px; border: 6px solid transparent;
  border-top: 9px solid var(--unsafe);
}

.diagram { flex: 3; }
.lanes thead th { position: sticky; top: 0; z-index: 2; }
.lanes thead th:first-child { width: 52px; }
.lanes tbody tr { --row: var(--card); background: var(--row); cursor: pointer; }
.lanes tbody tr:hover { --row: var(--page); }
.lanes tbody tr[aria-current="step"] { --row: var(--chosen); }
.lanes tbody th { padding-top: 7px; color: var(--faint); font-size: 12px; vertical-align: top; }
.lanes [aria-current="step"] th { color: var(--accent); }
.lanes .last th { color: var(--unsafe); }
.lanes .looping th { box-shadow: inset 4px 0 var(--unknown); }
.lanes td {
  min-width: 120px; padding: 4px 0; text-align: center; vertical-align: top;
  background: linear-gradient(var(--line), var(--line)) center / 2px 100% no-repeat;
}
.lanes .notice td { background: none; color: var(--unknown); font-weight: 600; text-align: left; }
.lanes p {
  width: fit-content; margin: 0 auto; padding: 0 6px; background: var(--row); color: var(--faint);
  font: 11.5px/1.35 var(--mono); white-space: nowrap;
}
.lanes p b { color: var(--ink); }
.mark { display: flex; align-items: center; height: 22px; }
.mark::before, .mark::after { content: ""; flex: 1; min-width: 6px; height: 2px; }
.west::before, .east::after { background: var(--accent); }
.rule, .role, .dot { border: 2px solid var(--accent); border-radius: 11px; background: var(--card); }
.rule, .role { padding: 0 8px; font-size: 12px; line-height: 17px; white-space: nowrap; }
.rule { background: var(--accent); color: var(--card); }
.rule i, .role { font-weight: normal; font-style: italic; }
.last .rule { border-color: var(--unsafe); background: var(--unsafe); }
.dot { width: 10px; height: 10px; }

.chart { position: relative; width: fit-content; min-width: 100%; }
.chart td { padding: 6px 14px; }
.chart .lanes p { max-width: 190px; white-space: normal; }
.chart td:has(.west, .east) .mark { margin: 0 -14px; }
.chart .rule { position: relative; z-index: 1; }
.chart svg { position: absolute; inset: 0; width: 100%; height: 100%; pointer-events: none; }
.heads { position: absolute; }
.heads path { fill: var(--message); }
.arrow path { fill: none; stroke: var(--message); stroke-width: 1.3; pointer-events: stroke; }
.arrow text {
  fill: var(--message); stroke: var(--card); stroke-width: 5; stroke-linejoin: round; paint-order: stroke;
  font: 600 11.5px var(--mono); text-anchor: middle; dominant-baseline: middle; pointer-events: auto;
}
.arrow:not([data-received]) path { stroke-dasharray: 5 4; }
.arrow.current path, .arrow:hover path { stroke-width: 2.4; }
.arrow.unsent { opacity: 0.3; }
.lanes .pending p { margin-bottom: 4px; border: 1px dashed var(--message); border-radius: 6px; color: var(--message); }

.state { flex: 2; }
.cells { font: 12px/1.45 var(--mono); }
.cells + .cells { margin-top: 8px; }
.cells th, .cells td, caption { text-align: left; white-space: nowrap; }
.cells tbody th, .cells td { padding: 2px 8px; }
.state td span, .state del { white-space: normal; }
.cells tbody th { color: var(--faint); font-weight: normal; }
.cells:not(.shared) th:first-child { width: 1%; }
.cells:not(.shared) thead th + th { width: 100px; }
.cells tbody tr:hover { background: var(--page); }
.shared tbody { display: grid; grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); padding-bottom: 6px; }
.shared tr { display: flex; }
.shared td { flex: 1 1 auto; white-space: normal; }
.shared tbody th { flex: 0 1 auto; min-width: 130px; overflow-wrap: anywhere; white-space: normal; }
del { color: var(--faint); font-weight: normal; }
.changed, .blamed { border-radius: 4px; }
td.changed, td.blamed { font-weight: bold; }
.blamed { background: var(--blamed); color: var(--unsafe); box-shadow: inset 0 0 0 2px var(--unsafe); }
.changed { background: var(--changed); }

.claims { padding: 0; list-style: none; }
.claims li { display: grid; grid-template-columns: 44px minmax(0, 1fr); padding: 7px 12px; }
.claims li { border-bottom: 1px solid var(--line); }
.users { color: var(--faint); font-size: 12px; }
.users button { margin-top: 3px; padding: 0 6px; color: var(--accent); }
summary { cursor: pointer; }
.rules { flex: 0 0 290px; padding: 4px; }
.rules button { display: flex; justify-content: space-between; gap: 8px; width: 100%; padding: 3px 8px; }
.rules button { text-align: left; overflow-wrap: anywhere; }
.rules button:not([aria-pressed="true"], :hover) { border-color: transparent; }
.rules span + span { flex: none; color: var(--faint); }
.firings { max-width: 640px; }
.firings td, .firings thead th + th { text-align: right; }

@media (max-width: 860px) {
  body { padding: 12px; }
  .panes { flex-direction: column; align-items: stretch; }
  .panes > * { flex: none; }
  .pane { max-height: 60vh; }
  .rules { max-height: 25vh; }
}
@media print {
  .pane, .blame { max-height: none; }
  .controls { display: none; }
}
`;
