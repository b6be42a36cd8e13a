// The home of one cache line: its directory entry, its memory word, and an FSM that serves one request at a time.
//
// Each node has three valid/ready channels. A message moves in a cycle in which both are high.
//   req  node to home: asks for a shared copy, or with req_excl for the only copy
//   rsp  home to node: an invalidation or a grant; the payload is common to all nodes
//   ack  node to home: the copy is gone; ack_data counts only if the node owned the line
module german_home #(
    parameter int NODES = 4,
    parameter int WIDTH = 8
) (
    input logic clk,
    input logic rst_n,

    input  logic [NODES-1:0] req_valid,
    output logic [NODES-1:0] req_ready,
    input  logic [NODES-1:0] req_excl,

    output logic [NODES-1:0] rsp_valid,
    input  logic [NODES-1:0] rsp_ready,
    output logic [      1:0] rsp_op,
    output logic [WIDTH-1:0] rsp_data,

    input  logic [      NODES-1:0] ack_valid,
    output logic [      NODES-1:0] ack_ready,
    input  logic [NODES*WIDTH-1:0] ack_data
);
  localparam logic [1:0] OP_INV = 2'b00;
  localparam logic [1:0] OP_SHARED = 2'b10;
  localparam logic [1:0] OP_EXCL = 2'b11;

  typedef enum logic [1:0] {
    IDLE   = 2'b00,  // waits for a request
    LOOKUP = 2'b01,  // compares it with the directory
    RECALL = 2'b11,  // invalidates copies and collects the acknowledgements
    GRANT  = 2'b10   // offers the line to the requester
  } state_e;

  // The directory entry and the line
  logic [NODES-1:0] sharers_q;
  logic             owned_q;  // the one sharer may write, so line_q may be stale
  logic [WIDTH-1:0] line_q;

  // The request being served
  state_e           state_q;
  logic [NODES-1:0] requester_q;  // one-hot
  logic             excl_q;
  logic [NODES-1:0] to_recall_q;  // sharers that have not been sent an invalidation

  logic idle, recalling, conflict, req_taken, ack_taken, grant_taken;
  logic [NODES-1:0] inv_valid, grant_valid;
  logic [WIDTH-1:0] writeback;

  rr_arbiter #(
      .PORTS(NODES)
  ) u_req_arbiter (
      .clk,
      .rst_n,
      .enable (idle),
      .request(req_valid),
      .grant  (req_ready)
  );

  rr_arbiter #(
      .PORTS(NODES)
  ) u_ack_arbiter (
      .clk,
      .rst_n,
      .enable (recalling),
      .request(ack_valid),
      .grant  (ack_ready)
  );

  onehot_mux #(
      .PORTS(NODES),
      .WIDTH(WIDTH)
  ) u_writeback_mux (
      .select  (ack_ready),
      .lanes   (ack_data),
      .selected(writeback)
  );

  assign idle = state_q == IDLE;
  assign recalling = state_q == RECALL;
  assign conflict = owned_q || (excl_q && |sharers_q);

  // Invalidations go to all sharers at once, so that a slow node holds up no other.
  assign inv_valid = recalling && conflict ? to_recall_q : '0;
  assign grant_valid = state_q == GRANT ? requester_q : '0;

  assign rsp_valid = inv_valid | grant_valid;
  assign rsp_op = state_q != GRANT ? OP_INV : excl_q ? OP_EXCL : OP_SHARED;
  assign rsp_data = line_q;

  assign req_taken = |req_ready;
  assign ack_taken = |ack_ready;
  assign grant_taken = |(grant_valid & rsp_ready);

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) state_q <= IDLE;
    else
      case (state_q)
        IDLE: if (req_taken) state_q <= LOOKUP;
        LOOKUP: begin
          if (conflict) state_q <= RECALL;
          else state_q <= GRANT;
        end
        RECALL: if (!conflict) state_q <= GRANT;
        GRANT: if (grant_taken) state_q <= IDLE;
      endcase
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      requester_q <= '0;
      excl_q <= 1'b0;
      to_recall_q <= '0;
    end else if (req_taken) begin
      requester_q <= req_ready;
      excl_q <= |(req_excl & req_ready);
      to_recall_q <= sharers_q;
    end else begin
      to_recall_q <= to_recall_q & ~(inv_valid & rsp_ready);
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      sharers_q <= '0;
      owned_q <= 1'b0;
      line_q <= '0;
    end else if (ack_taken) begin
      sharers_q <= sharers_q & ~ack_ready;
      owned_q <= 1'b0;
      if (owned_q) line_q <= writeback;
    end else if (grant_taken) begin
      sharers_q <= sharers_q | requester_q;
      owned_q <= excl_q;
    end
  end

`ifdef BRAB_INCLUDE
  `include "german_home_include.svh"
`endif
endmodule
