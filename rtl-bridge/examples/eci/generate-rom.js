// node generate-rom.js > eci_rom.sv: the protocol ROM, from the table that the model also reads.
import { readFileSync } from "node:fs";
import { transform } from "sucrase";

const source = readFileSync(new URL("../../../systems/eci-table.ts", import.meta.url), "utf8");
const { code } = transform(source, { transforms: ["typescript"] });
const { TABLE } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

const state = (name) => `eci::RS_${name.slice(1).toUpperCase()}`;
const entry = (row, event, next, action = "nothing") =>
  `      {${state(row)}, eci::EV_${event.toUpperCase()}}: entry = {${state(next)}, eci::DO_${action.toUpperCase()}};`;

const rows = Object.entries(TABLE).map(([row, { consumes, stalls }]) =>
  [
    ...Object.entries(consumes).map(([event, outcome]) => entry(row, event, ...outcome)),
    ...stalls.map((event) => entry(row, event, row, "stall")),
  ].join("\n"),
);

console.log(`// The protocol ROM. Written by generate-rom.js from systems/eci-table.ts; do not edit.
module eci_rom (
    input  logic [4:0] remote,
    input  logic [4:0] ev,
    output logic [4:0] next_remote,
    output logic [3:0] action
);
  logic [8:0] entry;
  assign {next_remote, action} = entry;

  always_comb begin
    case ({remote, ev})
${rows.join("\n\n")}

      default: entry = {remote, eci::DO_ERROR};
    endcase
  end
endmodule`);
