// A set-associative cache for the directory protocol of systems/msi.ts, with a pipeline of two stages.
//
//   lookup   picks a response, a forwarded request or an access of the CPU, and compares the tags of its set
//   execute  reads the line, looks up the protocol's table, writes the line and sends messages
//
// A message that must stall stays at the head of its FIFO. An access that cannot be served starts what is needed, a
// request or the eviction of a victim, and is answered with `retry`.
module msi_cache #(
    parameter int NODES = 3,
    parameter int WIDTH = 8,
    parameter int WAYS = 2,
    parameter int SET_BITS = 1,
    parameter int TAG_BITS = 2,
    localparam int ADDR_BITS = TAG_BITS + SET_BITS,
    localparam int NODE_BITS = $clog2(NODES + 1)
) (
    input logic clk,
    input logic rst_n,

    input  logic                 cpu_valid,
    output logic                 cpu_ready,
    input  logic [          1:0] cpu_op,
    input  logic [ADDR_BITS-1:0] cpu_addr,
    input  logic [    WIDTH-1:0] cpu_wdata,
    output logic                 cpu_done,
    output logic                 cpu_retry,
    output logic [    WIDTH-1:0] cpu_rdata,

    // Forwarded requests, in the order in which the directory sent them
    input  logic                 fwd_valid,
    output logic                 fwd_ready,
    input  logic [          1:0] fwd_op,
    input  logic [ADDR_BITS-1:0] fwd_addr,
    input  logic [NODE_BITS-1:0] fwd_requester,

    // Responses, from the directory and from other caches
    input  logic                 rsp_valid,
    output logic                 rsp_ready,
    input  logic [          1:0] rsp_op,
    input  logic [ADDR_BITS-1:0] rsp_addr,
    input  logic [NODE_BITS-1:0] rsp_from,
    input  logic [NODE_BITS-1:0] rsp_acks,
    input  logic [    WIDTH-1:0] rsp_data,

    // Requests to the directory
    output logic                 req_valid,
    input  logic                 req_ready,
    output logic [          1:0] req_op,
    output logic [ADDR_BITS-1:0] req_addr,
    output logic [    WIDTH-1:0] req_data,

    // Responses to other caches
    output logic                 peer_valid,
    input  logic                 peer_ready,
    output logic                 peer_is_ack,
    output logic [ADDR_BITS-1:0] peer_addr,
    output logic [NODE_BITS-1:0] peer_to,
    output logic [    WIDTH-1:0] peer_data,

    // Write-backs, which must not wait behind requests
    output logic                 wb_valid,
    input  logic                 wb_ready,
    output logic [ADDR_BITS-1:0] wb_addr,
    output logic [    WIDTH-1:0] wb_data
);
  localparam int SETS = 1 << SET_BITS;
  localparam int WAY_BITS = WAYS > 1 ? $clog2(WAYS) : 1;
  localparam int COUNT_BITS = NODE_BITS + 1;

  localparam logic [1:0] LOAD = 2'd0, STORE = 2'd1, FLUSH = 2'd2;
  localparam logic [1:0] FWD_GET_S = 2'd0, FWD_GET_M = 2'd1, INV = 2'd2, PUT_ACK = 2'd3;
  localparam logic [1:0] DATA = 2'd0, OWNER_DATA = 2'd1, INV_ACK = 2'd2;
  localparam logic [1:0] GET_S = 2'd0, GET_M = 2'd1, PUT_S = 2'd2, PUT_M = 2'd3;
  localparam logic [3:0] I = 4'd0, IS_D = 4'd1, IM_AD = 4'd2, IM_A = 4'd3, S = 4'd4, SM_AD = 4'd5;
  localparam logic [3:0] SM_A = 4'd6, M = 4'd7, MI_A = 4'd8, SI_A = 4'd9, II_A = 4'd10;
  localparam logic [1:0] NOBODY = 2'd0, FROM_RSP = 2'd1, FROM_FWD = 2'd2, FROM_CPU = 2'd3;

  // ---- The FIFOs. A message is {op, data, acks, node, addr}, less what its network lacks.

  localparam int FWD_BITS = 2 + NODE_BITS + ADDR_BITS;
  localparam int RSP_BITS = 2 + WIDTH + 2 * NODE_BITS + ADDR_BITS;
  localparam int REQ_BITS = 2 + WIDTH + ADDR_BITS;
  localparam int PEER_BITS = 1 + WIDTH + NODE_BITS + ADDR_BITS;
  localparam int WB_BITS = WIDTH + ADDR_BITS;

  logic fwd_pop, rsp_pop, req_push, peer_push, wb_push, req_room, peer_room, wb_room;
  logic [1:0] fwd_filled, rsp_filled, req_filled, peer_filled, wb_filled;
  // Only assertions look behind a head.
  /* verilator lint_off UNUSED */
  logic [2*FWD_BITS-1:0] fwd_entries;
  logic [2*RSP_BITS-1:0] rsp_entries;
  logic [2*REQ_BITS-1:0] req_entries;
  logic [2*PEER_BITS-1:0] peer_entries;
  logic [2*WB_BITS-1:0] wb_entries;
  logic [NODE_BITS-1:0] response_from;
  logic [4:0] unused_filled;
  /* verilator lint_on UNUSED */

  logic [1:0] forward_op, response_op, request_op;
  logic [ADDR_BITS-1:0] forward_addr, response_addr, line_addr;
  logic [NODE_BITS-1:0] forward_requester, response_acks;
  logic [WIDTH-1:0] response_data, data;

  fifo #(FWD_BITS) u_fwd (
      .clk, .rst_n, .push(fwd_valid), .room(fwd_ready), .in({fwd_op, fwd_requester, fwd_addr}),
      .pop(fwd_pop), .head({forward_op, forward_requester, forward_addr}), .filled(fwd_filled), .entries(fwd_entries)
  );
  fifo #(RSP_BITS) u_rsp (
      .clk, .rst_n, .push(rsp_valid), .room(rsp_ready), .in({rsp_op, rsp_data, rsp_acks, rsp_from, rsp_addr}),
      .pop(rsp_pop), .head({response_op, response_data, response_acks, response_from, response_addr}),
      .filled(rsp_filled), .entries(rsp_entries)
  );
  fifo #(REQ_BITS) u_req (
      .clk, .rst_n, .push(req_push), .room(req_room), .in({request_op, data, line_addr}),
      .pop(req_ready), .head({req_op, req_data, req_addr}), .filled(req_filled), .entries(req_entries)
  );
  fifo #(PEER_BITS) u_peer (
      .clk, .rst_n, .push(peer_push), .room(peer_room), .in({forward_op == INV, data, forward_requester, line_addr}),
      .pop(peer_ready), .head({peer_is_ack, peer_data, peer_to, peer_addr}), .filled(peer_filled), .entries(peer_entries)
  );
  fifo #(WB_BITS) u_wb (
      .clk, .rst_n, .push(wb_push), .room(wb_room), .in({data, line_addr}),
      .pop(wb_ready), .head({wb_data, wb_addr}), .filled(wb_filled), .entries(wb_entries)
  );

  assign {req_valid, peer_valid, wb_valid} = {req_filled[0], peer_filled[0], wb_filled[0]};
  assign unused_filled = {fwd_filled[1], rsp_filled[1], req_filled[1], peer_filled[1], wb_filled[1]};

  // ---- The RAMs, by set * WAYS + way. Only `valid_q` is reset.

  logic [SETS*WAYS-1:0] valid_q;
  logic [TAG_BITS-1:0] tag_q[SETS*WAYS];
  logic [3:0] state_q[SETS*WAYS];
  logic [COUNT_BITS-1:0] acks_q[SETS*WAYS];
  logic [WIDTH-1:0] data_q[SETS*WAYS];

  // ---- Lookup

  logic [1:0] source, source_q, op_q;
  logic [ADDR_BITS-1:0] addr, addr_q;
  logic [WAY_BITS-1:0] way, way_q, victim_q;
  logic [WIDTH-1:0] wdata_q;
  logic [WAYS-1:0] ways_hit, ways_free;
  logic hit_q, issues, cpu_first_q;

  // The head of a FIFO is looked up once, and a stalled one does not starve the CPU.
  always @*
    if (rsp_filled[0] && source_q != FROM_RSP) source = FROM_RSP;
    else if (fwd_filled[0] && source_q != FROM_FWD && !(cpu_valid && cpu_first_q)) source = FROM_FWD;
    else if (cpu_valid) source = FROM_CPU;
    else source = NOBODY;

  assign addr = source == FROM_RSP ? response_addr : source == FROM_FWD ? forward_addr : cpu_addr;
  // The other stage may be about to change the tags of this set.
  assign issues = source != NOBODY && (source_q == NOBODY || addr[SET_BITS-1:0] != addr_q[SET_BITS-1:0]);
  assign cpu_ready = issues && source == FROM_CPU;

  for (genvar w = 0; w < WAYS; w++) begin : g_way
    assign ways_free[w] = !valid_q[addr[SET_BITS-1:0]*WAYS+w];
    assign ways_hit[w]  = !ways_free[w] && tag_q[addr[SET_BITS-1:0]*WAYS+w] == addr[ADDR_BITS-1:SET_BITS];
  end

  always @* begin
    way = 32'(victim_q) < WAYS ? victim_q : '0;
    for (int w = 0; w < WAYS; w++) if (ways_free[w]) way = WAY_BITS'(w);
    for (int w = 0; w < WAYS; w++) if (ways_hit[w]) way = WAY_BITS'(w);
  end

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      {source_q, addr_q, way_q, hit_q, op_q, wdata_q, victim_q, cpu_first_q} <= '0;
    end else begin
      source_q <= issues ? source : NOBODY;
      if (issues) begin
        {addr_q, way_q, hit_q, op_q, wdata_q} <= {addr, way, |ways_hit, cpu_op, cpu_wdata};
        cpu_first_q <= source == FROM_FWD;
        victim_q <= victim_q + 1'b1;
      end
    end

  // ---- Execute

  logic [SET_BITS+WAY_BITS-1:0] line;
  logic [3:0] state, next_state;
  logic [COUNT_BITS-1:0] acks, next_acks;
  logic has_line, evicts, accepts, commits, stores, fills, requests, answers, writes_back;

  assign line = (SET_BITS + WAY_BITS)'(addr_q[SET_BITS-1:0] * WAYS + 32'(way_q));
  assign evicts = source_q == FROM_CPU && (op_q == FLUSH ? hit_q : !hit_q && valid_q[line]);
  assign has_line = hit_q || evicts;
  assign line_addr = evicts ? {tag_q[line], addr_q[SET_BITS-1:0]} : addr_q;
  assign state = has_line ? state_q[line] : I;
  assign acks = has_line ? acks_q[line] : '0;
  assign data = has_line ? data_q[line] : '0;

  always @* begin
    {accepts, stores, fills, requests, answers, writes_back} = '0;
    {next_state, next_acks, request_op} = {state, acks, GET_S};
    if (evicts) begin
      requests = state == S || state == M;
      accepts = requests;
      {request_op, next_state} = state == M ? {PUT_M, MI_A} : {PUT_S, SI_A};
    end else if (source_q == FROM_CPU && op_q == LOAD) begin
      {accepts, requests, next_state} = {state == I, 1'b1, IS_D};
    end else if (source_q == FROM_CPU && op_q == STORE) begin
      if (state == M) {accepts, stores} = 2'b11;
      else {accepts, requests} = {state == I || state == S, 1'b1};
      if (requests) {request_op, next_state} = {GET_M, state == S ? SM_AD : IM_AD};
    end else if (source_q == FROM_FWD) begin
      answers = forward_op != PUT_ACK;
      writes_back = forward_op == FWD_GET_S;
      accepts = 1'b1;
      case ({forward_op, state})
        {FWD_GET_S, M}: next_state = S;
        {FWD_GET_S, MI_A}: next_state = SI_A;
        {FWD_GET_M, M}, {INV, S}: next_state = I;
        {FWD_GET_M, MI_A}, {INV, SI_A}: next_state = II_A;
        {INV, SM_AD}: next_state = IM_AD;
        {PUT_ACK, MI_A}, {PUT_ACK, SI_A}, {PUT_ACK, II_A}: next_state = I;
        default: accepts = 1'b0;
      endcase
    end else if (source_q == FROM_RSP) begin
      accepts = hit_q;
      fills = response_op == DATA || response_op == OWNER_DATA;
      if (response_op == DATA) next_acks = acks + COUNT_BITS'(response_acks);
      if (response_op == INV_ACK) next_acks = acks - 1'b1;
      if (state == IS_D) next_state = S;
      else if (fills && next_acks != '0) next_state = state == IM_AD ? IM_A : SM_A;
      else if (next_acks == '0) next_state = M;
    end
  end

  assign commits = accepts && (!requests || req_room) && (!answers || peer_room) && (!writes_back || wb_room);
  assign {req_push, peer_push, wb_push} = commits ? {requests, answers, writes_back} : 3'b000;
  assign fwd_pop = commits && source_q == FROM_FWD;
  assign rsp_pop = source_q == FROM_RSP;

  assign cpu_done = source_q == FROM_CPU;
  assign cpu_rdata = data;
  assign cpu_retry = op_q == LOAD ? !hit_q || !(state == S || state == SM_AD || state == SM_A || state == M)
                   : op_q == STORE ? !stores : hit_q;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) valid_q <= '0;
    else if (commits) valid_q[line] <= next_state != I;

  always_ff @(posedge clk)
    if (commits) begin
      tag_q[line]   <= line_addr[ADDR_BITS-1:SET_BITS];
      state_q[line] <= next_state;
      acks_q[line]  <= next_acks;
      data_q[line]  <= stores ? wdata_q : fills ? response_data : data;
    end

`ifdef BRAB_INCLUDE
  `include "msi_cache_include.svh"
`endif
endmodule
