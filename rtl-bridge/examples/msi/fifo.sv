// A ring of two entries. `entries` shows them oldest first.
module fifo #(
    parameter int WIDTH = 8
) (
    input logic clk,
    input logic rst_n,

    input  logic             push,
    output logic             room,
    input  logic [WIDTH-1:0] in,

    input  logic             pop,
    output logic [WIDTH-1:0] head,

    output logic [        1:0] filled,
    output logic [2*WIDTH-1:0] entries
);
  logic [WIDTH-1:0] even_q, odd_q;
  logic read_q, any_q, both_q, takes, gives;

  assign takes = push && room;
  assign gives = pop && any_q;
  assign filled = {any_q && both_q, any_q};
  assign room = !filled[1];
  assign entries = read_q ? {even_q, odd_q} : {odd_q, even_q};
  assign head = entries[WIDTH-1:0];

  always_ff @(posedge clk)
    if (takes) begin
      if (read_q ^ any_q) odd_q <= in;
      else even_q <= in;
    end

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      {read_q, any_q, both_q} <= '0;
    end else begin
      if (gives) read_q <= !read_q;
      if (takes && !gives) {both_q, any_q} <= {any_q, 1'b1};
      if (gives && !takes) {both_q, any_q} <= {1'b0, both_q};
    end
endmodule
