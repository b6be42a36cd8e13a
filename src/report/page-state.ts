// One whole state as tables: a column for each node, a matrix for each array with two indices, and the shared cells.
import type { Variable } from "../model/model.js";
import { classes, html, type Content, type Markup } from "./markup.js";
import { laneName, type Cell, type Run } from "./run.js";

/** The state after `time` steps. `blamed` names the cells that break a claim. */
export function stateTables({ lanes, cells, steps }: Run, time: number, blamed: ReadonlySet<string>): Markup {
  const values = cells.map(({ initial }) => initial);
  for (const { changes } of steps.slice(0, time)) for (const { cell, to } of changes) values[cell] = to;
  const before = new Map(steps[time - 1]?.changes.map(({ cell, from }) => [cell, from]));

  const value = (cell: number): Markup => {
    const look = classes({ changed: before.has(cell), blamed: blamed.has(cells[cell].name) });
    return html`<td class="${look}" data-cell="${cell}" title="${cells[cell].name}">
      <del>${before.get(cell)}</del> <span>${values[cell]}</span>
    </td>`;
  };
  const where = (test: (cell: Cell) => boolean): number[] => [...cells.keys()].filter((i) => test(cells[i]));
  const row = (name: string, some: readonly number[]): Markup =>
    html`<tr>
      <th scope="row">${name}</th>
      ${some.map(value)}
    </tr>`;
  const table = (corner: string, columns: readonly string[], rows: readonly Markup[]): Content =>
    rows.length > 0 &&
    html`<table class="cells">
      <thead>
        <tr>
          <th>${corner}</th>
          ${columns.map((name) => html`<th scope="col">${name}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>`;
  const lanesOf = (sort: string): string[] => lanes.filter((lane) => lane.sort === sort).map(laneName);

  const variables = [...new Set(cells.flatMap(({ variable }) => variable ?? []))];
  const arraysOver = (sort: string): Markup[] => {
    const own = where(({ lane, variable }) => lane?.sort === sort && variable?.indices.length !== 2);
    // In a file that is searched as written, a cell has a label but no variable.
    const rowOf = (cell: number): Variable | string => cells[cell].variable ?? cells[cell].label;
    return [...new Set(own.map(rowOf))]
      .map((one) => own.filter((cell) => rowOf(cell) === one))
      .map((some) => row(cells[some[0]].label, some));
  };
  const matrix = (one: Variable): Content =>
    table(
      one.name,
      lanesOf(one.indices[1].name),
      lanes
        .filter(({ sort }) => sort === one.indices[0].name)
        .map((lane) =>
          row(
            laneName(lane),
            where((cell) => cell.variable === one && cell.lane === lane),
          ),
        ),
    );
  const shared = where(({ lane }) => !lane).map((cell) => row(cells[cell].name, [cell]));
  return html`<div class="tables">
    ${[...new Set(lanes.map(({ sort }) => sort))].map((sort) => table("", lanesOf(sort), arraysOver(sort)))}
    ${variables.filter(({ indices }) => indices.length === 2).map(matrix)}
    ${
      shared.length > 0 &&
      html`<table class="cells shared">
        <caption>
          Shared
        </caption>
        <tbody>
          ${shared}
        </tbody>
      </table>`
    }
  </div>`;
}
