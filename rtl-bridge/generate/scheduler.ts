// The module that picks the one move of each cycle.

export function schedulerModule(name: string): string[] {
  return [
    "// Round robin. It grants one ready move in each cycle, so a move that stays ready waits fewer than MOVES cycles.",
    `module ${name} #(`,
    "  parameter int MOVES = 2",
    ") (",
    "  input  logic clk,",
    "  input  logic rst_n,",
    "  input  logic [MOVES-1:0] ready,",
    "  output logic [MOVES-1:0] grant",
    ");",
    "  // The moves above the last one granted. They go first.",
    "  logic [MOVES-1:0] ahead_q;",
    "  logic [MOVES-1:0] candidates;",
    "",
    "  assign candidates = |(ready & ahead_q) ? ready & ahead_q : ready;",
    "  assign grant = rst_n ? candidates & -candidates : '0; // The lowest of them.",
    "",
    "  always_ff @(posedge clk) begin",
    "    if (!rst_n) ahead_q <= '1;",
    "    else if (|grant) ahead_q <= -grant & ~grant;",
    "  end",
    "endmodule",
  ];
}
