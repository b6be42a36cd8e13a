// AND-OR multiplexer. With no select bit set, the output is 0.
module onehot_mux #(
    parameter int PORTS = 4,
    parameter int WIDTH = 8
) (
    input  logic [      PORTS-1:0] select,
    input  logic [PORTS*WIDTH-1:0] lanes,
    output logic [      WIDTH-1:0] selected
);
  always_comb begin
    selected = '0;
    for (int p = 0; p < PORTS; p++) selected = selected | (lanes[p*WIDTH+:WIDTH] & {WIDTH{select[p]}});
  end
endmodule
