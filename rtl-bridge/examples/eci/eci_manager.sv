// A transaction manager: it remembers the line of the one transaction of its kind that is under way.
module eci_manager #(
    parameter int LINE_BITS = 1
) (
    input  logic                 clk,
    input  logic                 rst_n,
    input  logic                 start,
    input  logic [LINE_BITS-1:0] start_line,
    input  logic                 retire,
    output logic                 busy,
    output logic [LINE_BITS-1:0] line
);
  always_ff @(posedge clk) begin
    if (!rst_n) begin
      busy <= 1'b0;
      line <= '0;
    end else if (start) begin
      busy <= 1'b1;
      line <= start_line;
    end else if (retire) begin
      busy <= 1'b0;
    end
  end
endmodule
