// Round-robin choice among channels. It moves past a channel once that has been served or skipped.
module eci_arbiter #(
    parameter int PORTS = 6,
    localparam int BITS = $clog2(PORTS)
) (
    input  logic             clk,
    input  logic             rst_n,
    input  logic [PORTS-1:0] request,
    output logic [ BITS-1:0] winner,
    input  logic             advance,
    input  logic [ BITS-1:0] served
);
  logic [PORTS-1:0] ahead_q;  // the channels above the last one served
  logic [PORTS-1:0] candidates;

  function automatic logic [BITS-1:0] lowest(input logic [PORTS-1:0] bits);
    lowest = '0;
    for (int port = PORTS - 1; port >= 0; port = port - 1) if (bits[port]) lowest = port[BITS-1:0];
  endfunction

  assign candidates = |(request & ahead_q) ? request & ahead_q : request;
  assign winner = lowest(candidates);

  always_ff @(posedge clk) begin
    if (!rst_n) ahead_q <= '1;
    else if (advance) ahead_q <= {{PORTS - 1{1'b1}}, 1'b0} << served;
  end
endmodule
