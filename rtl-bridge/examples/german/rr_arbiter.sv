// Round-robin arbiter. The grant is combinational, and the winner has the lowest priority in the next round.
module rr_arbiter #(
    parameter int PORTS = 4
) (
    input  logic             clk,
    input  logic             rst_n,
    input  logic             enable,
    input  logic [PORTS-1:0] request,
    output logic [PORTS-1:0] grant
);
  logic [PORTS-1:0] ahead_q;  // the ports above the last winner
  logic [PORTS-1:0] request_ahead, candidates, winner;

  assign request_ahead = request & ahead_q;
  assign candidates = |request_ahead ? request_ahead : request;
  assign winner = candidates & -candidates;  // the lowest set bit
  assign grant = enable ? winner : '0;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) ahead_q <= '1;
    else if (|grant) ahead_q <= -winner ^ winner;
  end
endmodule
