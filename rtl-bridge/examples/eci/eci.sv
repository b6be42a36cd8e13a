// The encodings of the ECI directory controller unit. They are our own: the thesis gives only the local opcodes.
// Users write eci::NAME, since Yosys has no `import`.
package eci;
  // Opcodes mean something only together with their channel. A downgrade has the same one with and without data.
  localparam logic [4:0] OP_R12 = 5'h02;
  localparam logic [4:0] OP_R13 = 5'h03;
  localparam logic [4:0] OP_R23 = 5'h05;

  localparam logic [4:0] OP_V31 = 5'h00;
  localparam logic [4:0] OP_V32 = 5'h01;
  localparam logic [4:0] OP_V21 = 5'h02;
  localparam logic [4:0] OP_A31 = 5'h10;
  localparam logic [4:0] OP_A32 = 5'h11;
  localparam logic [4:0] OP_A21 = 5'h12;
  localparam logic [4:0] OP_A22 = 5'h14;
  localparam logic [4:0] OP_A11 = 5'h15;

  localparam logic [4:0] OP_RA2 = 5'h09;
  localparam logic [4:0] OP_RA3 = 5'h0a;

  localparam logic [4:0] OP_F31 = 5'h00;
  localparam logic [4:0] OP_F32 = 5'h01;
  localparam logic [4:0] OP_F21 = 5'h02;

  localparam logic [4:0] OP_LC = 5'h00;
  localparam logic [4:0] OP_LCI = 5'h01;
  localparam logic [4:0] OP_LCA = 5'h00;
  localparam logic [4:0] OP_LCIA = 5'h01;
  localparam logic [4:0] OP_UL = 5'h02;

  // Outgoing virtual channels
  localparam logic [4:0] VC_RSPD = 5'd4;
  localparam logic [4:0] VC_FWD = 5'd8;
  localparam logic [4:0] VC_RSP = 5'd10;
  localparam logic [4:0] VC_LRSP = 5'd18;

  // Where an event comes from. The first six go through the arbiter.
  localparam logic [2:0] SRC_REQ = 3'd0;
  localparam logic [2:0] SRC_RSP = 3'd1;
  localparam logic [2:0] SRC_RSPD = 3'd2;
  localparam logic [2:0] SRC_LREQ = 3'd3;
  localparam logic [2:0] SRC_LRSP = 3'd4;
  localparam logic [2:0] SRC_EVICT = 3'd5;
  localparam logic [2:0] SRC_READ = 3'd6;
  localparam logic [2:0] SRC_WRITE = 3'd7;

  // Decoded events. The top two bits are the class.
  localparam logic [1:0] CLASS_ANSWER = 2'b10;
  localparam logic [4:0] EV_ILLEGAL = 5'b00_000;
  localparam logic [4:0] EV_R12 = 5'b00_001;
  localparam logic [4:0] EV_R13 = 5'b00_010;
  localparam logic [4:0] EV_R23 = 5'b00_011;
  localparam logic [4:0] EV_RDDA = 5'b00_100;
  localparam logic [4:0] EV_WDDA = 5'b00_101;
  localparam logic [4:0] EV_V31 = 5'b01_000;
  localparam logic [4:0] EV_V32 = 5'b01_001;
  localparam logic [4:0] EV_V21 = 5'b01_010;
  localparam logic [4:0] EV_V31D = 5'b01_100;
  localparam logic [4:0] EV_V32D = 5'b01_101;
  localparam logic [4:0] EV_A31 = 5'b10_000;
  localparam logic [4:0] EV_A32 = 5'b10_001;
  localparam logic [4:0] EV_A21 = 5'b10_010;
  localparam logic [4:0] EV_A31D = 5'b10_100;
  localparam logic [4:0] EV_A32D = 5'b10_101;
  localparam logic [4:0] EV_A22 = 5'b10_110;
  localparam logic [4:0] EV_A11 = 5'b10_111;
  localparam logic [4:0] EV_LC = 5'b11_000;
  localparam logic [4:0] EV_LCI = 5'b11_001;
  localparam logic [4:0] EV_ICI = 5'b11_010;
  localparam logic [4:0] EV_UL = 5'b11_100;

  // Home state: the local transaction on a line
  localparam logic [2:0] HS_IDLE = 3'b000;
  localparam logic [2:0] HS_LOCKED = 3'b001;
  localparam logic [2:0] HS_CLEAN = 3'b100;
  localparam logic [2:0] HS_INVAL = 3'b101;
  localparam logic [2:0] HS_EVICT = 3'b110;

  // Remote state: the view of the CPU. Stable states and reads come first, then those that wait for the CPU alone,
  // then those that wait for a write.
  localparam logic [4:0] RS_1 = 5'h00;
  localparam logic [4:0] RS_2 = 5'h02;
  localparam logic [4:0] RS_3 = 5'h03;
  localparam logic [4:0] RS_2PRA2 = 5'h06;
  localparam logic [4:0] RS_3PRA3 = 5'h07;
  localparam logic [4:0] RS_1_V21 = 5'h08;
  localparam logic [4:0] RS_1_V31 = 5'h09;
  localparam logic [4:0] RS_1_V32 = 5'h0a;
  localparam logic [4:0] RS_2_V32 = 5'h0b;
  localparam logic [4:0] RS_1_A11 = 5'h10;
  localparam logic [4:0] RS_1_A21 = 5'h11;
  localparam logic [4:0] RS_1_A22 = 5'h12;
  localparam logic [4:0] RS_2_A22 = 5'h13;
  localparam logic [4:0] RS_1_A32 = 5'h14;
  localparam logic [4:0] RS_1_A31D = 5'h15;
  localparam logic [4:0] RS_2_A32D = 5'h16;
  localparam logic [4:0] RS_1_V32_A11 = 5'h17;
  localparam logic [4:0] RS_1_WDDA_A11 = 5'h18;
  localparam logic [4:0] RS_1_WDDA_A21 = 5'h19;
  localparam logic [4:0] RS_1_WDDA_A22 = 5'h1a;
  localparam logic [4:0] RS_2_WDDA_A22 = 5'h1b;
  localparam logic [4:0] RS_1_WDDA = 5'h1c;
  localparam logic [4:0] RS_2_WDDA = 5'h1d;
  localparam logic [4:0] RS_1_WDDA_V21 = 5'h1e;

  // Actions
  localparam logic [3:0] DO_NOTHING = 4'h0;
  localparam logic [3:0] DO_RDD = 4'h1;
  localparam logic [3:0] DO_WDD = 4'h2;
  localparam logic [3:0] DO_RA2 = 4'h4;
  localparam logic [3:0] DO_RA3 = 4'h5;
  localparam logic [3:0] DO_RA3N = 4'h6;
  localparam logic [3:0] DO_F21 = 4'h8;
  localparam logic [3:0] DO_F31 = 4'h9;
  localparam logic [3:0] DO_F32 = 4'ha;
  localparam logic [3:0] DO_LCA = 4'hc;
  localparam logic [3:0] DO_LCIA = 4'hd;
  localparam logic [3:0] DO_STALL = 4'he;
  localparam logic [3:0] DO_ERROR = 4'hf;
endpackage
