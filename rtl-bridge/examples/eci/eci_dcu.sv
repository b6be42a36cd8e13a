// A directory controller unit (DCU) for ECI, after chapter 8 of A. Ramdas, "CCKit" (ETH Zurich, 2023). It handles
// headers only, one event at a time, and has a directory entry for each of its lines.
//
// A header moves in a cycle in which valid and ready are both high. The DCU peeks at an incoming header, which must
// stay until it is taken or skipped. It never waits: an outgoing header is offered for one cycle, and if that is not
// taken, or the protocol stalls, or a manager is busy, the event stays in its channel and `skip` moves the arbiter on.
module eci_dcu #(
    parameter int LINES = 4,
    localparam int LINE_BITS = LINES > 1 ? $clog2(LINES) : 1
) (
    input logic clk,
    input logic rst_n,

    // From the CPU: requests, responses, and responses with dirty data
    input  logic                 req_valid,
    output logic                 req_ready,
    input  logic [          4:0] req_op,
    input  logic [LINE_BITS-1:0] req_line,
    input  logic                 rsp_valid,
    output logic                 rsp_ready,
    input  logic [          4:0] rsp_op,
    input  logic [LINE_BITS-1:0] rsp_line,
    input  logic                 rspd_valid,
    output logic                 rspd_ready,
    input  logic [          4:0] rspd_op,
    input  logic [LINE_BITS-1:0] rspd_line,

    // From the application: requests for a lock, and unlocks
    input  logic                 lreq_valid,
    output logic                 lreq_ready,
    input  logic [          4:0] lreq_op,
    input  logic [LINE_BITS-1:0] lreq_line,
    input  logic                 lrsp_valid,
    output logic                 lrsp_ready,
    input  logic [          4:0] lrsp_op,
    input  logic [LINE_BITS-1:0] lrsp_line,

    // From a replacement policy: take this line away from the CPU
    input  logic                 evict_valid,
    output logic                 evict_ready,
    input  logic [LINE_BITS-1:0] evict_line,

    // To the CPU and the application
    output logic                 out_valid,
    input  logic                 out_ready,
    output logic [          4:0] out_vc,
    output logic [          4:0] out_op,
    output logic [LINE_BITS-1:0] out_line,

    // Memory. Its replies have no address.
    output logic                 rd_req_valid,
    input  logic                 rd_req_ready,
    output logic [LINE_BITS-1:0] rd_req_line,
    input  logic                 rd_rsp_valid,
    output logic                 rd_rsp_ready,
    output logic                 wr_req_valid,
    input  logic                 wr_req_ready,
    output logic [LINE_BITS-1:0] wr_req_line,
    input  logic                 wr_rsp_valid,
    output logic                 wr_rsp_ready,

    output logic skip,
    output logic error  // an event had no entry in the protocol; stays high until reset
);
  localparam logic [1:0] SELECT = 2'b00;  // chooses an event
  localparam logic [1:0] LOOKUP = 2'b01;  // decodes it and reads the directory
  localparam logic [1:0] ACT = 2'b11;  // takes it and acts, or skips it
  localparam logic [1:0] UPDATE = 2'b10;  // writes the directory

  logic [1:0] phase_q;

  // The directory
  logic [2:0] dir_home_q[LINES];
  logic [4:0] dir_remote_q[LINES];

  // The event in hand, and its line's entry
  logic [2:0] source_q, home_q;
  logic [4:0] op_q, event_q, remote_q;
  logic [LINE_BITS-1:0] line_q;

  logic rd_busy, wr_busy, fwd_busy;
  logic [LINE_BITS-1:0] rd_line, wr_line, fwd_line;

  // SELECT: replies from memory go first, because they free managers.

  logic [7:0] offered;
  logic [2:0] winner, source;
  logic [4:0] peek_op;
  logic [LINE_BITS-1:0] peek_line;
  logic take;

  assign offered = {wr_rsp_valid, rd_rsp_valid, evict_valid, lrsp_valid, lreq_valid, rspd_valid, rsp_valid, req_valid};

  eci_arbiter #(
      .PORTS(6)
  ) u_arbiter (
      .clk,
      .rst_n,
      .request(offered[5:0]),
      .winner,
      .advance((take || skip) && source_q < eci::SRC_READ),
      .served (source_q)
  );

  assign source = phase_q != SELECT ? source_q : wr_rsp_valid ? eci::SRC_WRITE : rd_rsp_valid ? eci::SRC_READ : winner;

  always_comb begin
    case (source)
      eci::SRC_REQ:   {peek_op, peek_line} = {req_op, req_line};
      eci::SRC_RSP:   {peek_op, peek_line} = {rsp_op, rsp_line};
      eci::SRC_RSPD:  {peek_op, peek_line} = {rspd_op, rspd_line};
      eci::SRC_LREQ:  {peek_op, peek_line} = {lreq_op, lreq_line};
      eci::SRC_LRSP:  {peek_op, peek_line} = {lrsp_op, lrsp_line};
      eci::SRC_EVICT: {peek_op, peek_line} = {5'd0, evict_line};
      eci::SRC_READ:  {peek_op, peek_line} = {5'd0, rd_line};
      default:        {peek_op, peek_line} = {5'd0, wr_line};
    endcase
  end

  // LOOKUP

  logic [4:0] decoded;

  eci_decoder u_decoder (
      .source(source_q),
      .op    (op_q),
      .decoded
  );

  // ACT

  logic [2:0] next_home;
  logic [4:0] next_remote;
  logic [3:0] action;
  logic reads, writes, forwards, sends, is_answer, impossible, stalled, manager_busy, go;

  eci_protocol u_protocol (
      .ev    (event_q),
      .home  (home_q),
      .remote(remote_q),
      .next_home,
      .next_remote,
      .action
  );

  always_comb begin
    case (action)
      eci::DO_RA2:  {sends, out_vc, out_op} = {1'b1, eci::VC_RSPD, eci::OP_RA2};
      eci::DO_RA3:  {sends, out_vc, out_op} = {1'b1, eci::VC_RSPD, eci::OP_RA3};
      eci::DO_RA3N: {sends, out_vc, out_op} = {1'b1, eci::VC_RSP, eci::OP_RA3};
      eci::DO_F21:  {sends, out_vc, out_op} = {1'b1, eci::VC_FWD, eci::OP_F21};
      eci::DO_F31:  {sends, out_vc, out_op} = {1'b1, eci::VC_FWD, eci::OP_F31};
      eci::DO_F32:  {sends, out_vc, out_op} = {1'b1, eci::VC_FWD, eci::OP_F32};
      eci::DO_LCA:  {sends, out_vc, out_op} = {1'b1, eci::VC_LRSP, eci::OP_LCA};
      eci::DO_LCIA: {sends, out_vc, out_op} = {1'b1, eci::VC_LRSP, eci::OP_LCIA};
      default:      {sends, out_vc, out_op} = 11'd0;
    endcase
  end

  assign reads = action == eci::DO_RDD;
  assign writes = action == eci::DO_WDD;
  assign forwards = out_vc == eci::VC_FWD;
  assign is_answer = event_q[4:3] == eci::CLASS_ANSWER;

  assign impossible = action == eci::DO_ERROR || (is_answer && !(fwd_busy && fwd_line == line_q));
  assign stalled = phase_q == ACT && action == eci::DO_STALL;
  assign manager_busy = (reads && rd_busy) || (writes && wr_busy) || (forwards && fwd_busy);
  assign go = phase_q == ACT && !impossible && !stalled && !manager_busy;

  assign out_valid = go && sends;
  assign rd_req_valid = go && reads;
  assign wr_req_valid = go && writes;
  assign out_line = line_q;
  assign rd_req_line = line_q;
  assign wr_req_line = line_q;

  assign take = go && (!sends || out_ready) && (!reads || rd_req_ready) && (!writes || wr_req_ready);
  assign skip = phase_q == ACT && !take;
  assign {wr_rsp_ready, rd_rsp_ready, evict_ready, lrsp_ready, lreq_ready, rspd_ready, rsp_ready, req_ready} =
      {7'd0, take} << source_q;

  eci_manager #(
      .LINE_BITS(LINE_BITS)
  ) u_read_manager (
      .clk,
      .rst_n,
      .start     (take && reads),
      .start_line(line_q),
      .retire    (rd_rsp_ready),
      .busy      (rd_busy),
      .line      (rd_line)
  );

  eci_manager #(
      .LINE_BITS(LINE_BITS)
  ) u_write_manager (
      .clk,
      .rst_n,
      .start     (take && writes),
      .start_line(line_q),
      .retire    (wr_rsp_ready),
      .busy      (wr_busy),
      .line      (wr_line)
  );

  eci_manager #(
      .LINE_BITS(LINE_BITS)
  ) u_forward_manager (
      .clk,
      .rst_n,
      .start     (take && forwards),
      .start_line(line_q),
      .retire    (take && is_answer),
      .busy      (fwd_busy),
      .line      (fwd_line)
  );

  // The sequencer

  always_ff @(posedge clk) begin
    if (!rst_n) begin
      phase_q <= SELECT;
      {source_q, op_q, line_q, event_q, home_q, remote_q, error} <= '0;
    end else
      case (phase_q)
        SELECT: begin
          {source_q, op_q, line_q} <= {source, peek_op, peek_line};
          if (|offered) phase_q <= LOOKUP;
        end
        LOOKUP: begin
          {event_q, home_q, remote_q} <= {decoded, dir_home_q[line_q], dir_remote_q[line_q]};
          phase_q <= ACT;
        end
        ACT: begin
          {home_q, remote_q} <= {next_home, next_remote};
          if (impossible) error <= 1'b1;
          phase_q <= take ? UPDATE : SELECT;
        end
        default: phase_q <= SELECT;
      endcase
  end

  always_ff @(posedge clk) begin
    for (int line = 0; line < LINES; line = line + 1) begin
      if (!rst_n) begin
        dir_home_q[line]   <= eci::HS_IDLE;
        dir_remote_q[line] <= eci::RS_1;
      end else if (phase_q == UPDATE && line_q == line[LINE_BITS-1:0]) begin
        dir_home_q[line]   <= home_q;
        dir_remote_q[line] <= remote_q;
      end
    end
  end

`ifdef BRAB_INCLUDE
  `include "eci_dcu_include.svh"
`endif
endmodule
