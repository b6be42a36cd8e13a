// The protocol ROM. Written by generate-rom.js from systems/eci-table.ts; do not edit.
module eci_rom (
    input  logic [4:0] remote,
    input  logic [4:0] ev,
    output logic [4:0] next_remote,
    output logic [3:0] action
);
  logic [8:0] entry;
  assign {next_remote, action} = entry;

  always_comb begin
    case ({remote, ev})
      {eci::RS_1, eci::EV_R12}: entry = {eci::RS_2PRA2, eci::DO_RDD};
      {eci::RS_1, eci::EV_R13}: entry = {eci::RS_3PRA3, eci::DO_RDD};
      {eci::RS_1, eci::EV_R23}: entry = {eci::RS_3PRA3, eci::DO_RDD};

      {eci::RS_2PRA2, eci::EV_RDDA}: entry = {eci::RS_2, eci::DO_RA2};

      {eci::RS_3PRA3, eci::EV_RDDA}: entry = {eci::RS_3, eci::DO_RA3};

      {eci::RS_2, eci::EV_V21}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_2, eci::EV_R23}: entry = {eci::RS_3, eci::DO_RA3N};
      {eci::RS_2, eci::EV_R12}: entry = {eci::RS_2, eci::DO_STALL};
      {eci::RS_2, eci::EV_R13}: entry = {eci::RS_2, eci::DO_STALL};

      {eci::RS_3, eci::EV_V32}: entry = {eci::RS_2, eci::DO_NOTHING};
      {eci::RS_3, eci::EV_V31}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_3, eci::EV_V21}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_3, eci::EV_V32D}: entry = {eci::RS_2_WDDA, eci::DO_WDD};
      {eci::RS_3, eci::EV_V31D}: entry = {eci::RS_1_WDDA, eci::DO_WDD};
      {eci::RS_3, eci::EV_R12}: entry = {eci::RS_3, eci::DO_STALL};
      {eci::RS_3, eci::EV_R13}: entry = {eci::RS_3, eci::DO_STALL};
      {eci::RS_3, eci::EV_R23}: entry = {eci::RS_3, eci::DO_STALL};

      {eci::RS_1_V32, eci::EV_V32}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_V32, eci::EV_V32D}: entry = {eci::RS_1_WDDA, eci::DO_WDD};
      {eci::RS_1_V32, eci::EV_R12}: entry = {eci::RS_1_V32, eci::DO_STALL};
      {eci::RS_1_V32, eci::EV_R13}: entry = {eci::RS_1_V32, eci::DO_STALL};
      {eci::RS_1_V32, eci::EV_R23}: entry = {eci::RS_1_V32, eci::DO_STALL};

      {eci::RS_2_WDDA, eci::EV_WDDA}: entry = {eci::RS_2, eci::DO_NOTHING};
      {eci::RS_2_WDDA, eci::EV_V21}: entry = {eci::RS_1_WDDA, eci::DO_NOTHING};
      {eci::RS_2_WDDA, eci::EV_R12}: entry = {eci::RS_2_WDDA, eci::DO_STALL};
      {eci::RS_2_WDDA, eci::EV_R13}: entry = {eci::RS_2_WDDA, eci::DO_STALL};
      {eci::RS_2_WDDA, eci::EV_R23}: entry = {eci::RS_2_WDDA, eci::DO_STALL};

      {eci::RS_1_WDDA, eci::EV_WDDA}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_WDDA, eci::EV_R12}: entry = {eci::RS_1_WDDA, eci::DO_STALL};
      {eci::RS_1_WDDA, eci::EV_R13}: entry = {eci::RS_1_WDDA, eci::DO_STALL};
      {eci::RS_1_WDDA, eci::EV_R23}: entry = {eci::RS_1_WDDA, eci::DO_STALL};

      {eci::RS_1_A21, eci::EV_A21}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_A21, eci::EV_V21}: entry = {eci::RS_1_A11, eci::DO_NOTHING};
      {eci::RS_1_A21, eci::EV_A11}: entry = {eci::RS_1_V21, eci::DO_NOTHING};
      {eci::RS_1_A21, eci::EV_R12}: entry = {eci::RS_1_A21, eci::DO_STALL};
      {eci::RS_1_A21, eci::EV_R13}: entry = {eci::RS_1_A21, eci::DO_STALL};
      {eci::RS_1_A21, eci::EV_R23}: entry = {eci::RS_1_A21, eci::DO_STALL};

      {eci::RS_1_A11, eci::EV_A11}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_A11, eci::EV_R12}: entry = {eci::RS_1_A11, eci::DO_STALL};
      {eci::RS_1_A11, eci::EV_R13}: entry = {eci::RS_1_A11, eci::DO_STALL};

      {eci::RS_1_V21, eci::EV_V21}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_V21, eci::EV_R12}: entry = {eci::RS_1_V21, eci::DO_STALL};
      {eci::RS_1_V21, eci::EV_R13}: entry = {eci::RS_1_V21, eci::DO_STALL};

      {eci::RS_1_A31D, eci::EV_A31}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_A31D, eci::EV_A31D}: entry = {eci::RS_1_WDDA, eci::DO_WDD};
      {eci::RS_1_A31D, eci::EV_A21}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_1_A31D, eci::EV_A11}: entry = {eci::RS_1_V31, eci::DO_NOTHING};
      {eci::RS_1_A31D, eci::EV_V32}: entry = {eci::RS_1_A21, eci::DO_NOTHING};
      {eci::RS_1_A31D, eci::EV_V31}: entry = {eci::RS_1_A11, eci::DO_NOTHING};
      {eci::RS_1_A31D, eci::EV_V21}: entry = {eci::RS_1_V32_A11, eci::DO_NOTHING};
      {eci::RS_1_A31D, eci::EV_V32D}: entry = {eci::RS_1_WDDA_A21, eci::DO_WDD};
      {eci::RS_1_A31D, eci::EV_V31D}: entry = {eci::RS_1_WDDA_A11, eci::DO_WDD};
      {eci::RS_1_A31D, eci::EV_R12}: entry = {eci::RS_1_A31D, eci::DO_STALL};
      {eci::RS_1_A31D, eci::EV_R13}: entry = {eci::RS_1_A31D, eci::DO_STALL};
      {eci::RS_1_A31D, eci::EV_R23}: entry = {eci::RS_1_A31D, eci::DO_STALL};

      {eci::RS_1_V31, eci::EV_V31}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_V31, eci::EV_V32}: entry = {eci::RS_1_V21, eci::DO_NOTHING};
      {eci::RS_1_V31, eci::EV_V21}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_1_V31, eci::EV_V31D}: entry = {eci::RS_1_WDDA, eci::DO_WDD};
      {eci::RS_1_V31, eci::EV_V32D}: entry = {eci::RS_1_WDDA_V21, eci::DO_WDD};
      {eci::RS_1_V31, eci::EV_R12}: entry = {eci::RS_1_V31, eci::DO_STALL};
      {eci::RS_1_V31, eci::EV_R13}: entry = {eci::RS_1_V31, eci::DO_STALL};

      {eci::RS_1_V32_A11, eci::EV_V32}: entry = {eci::RS_1_A11, eci::DO_NOTHING};
      {eci::RS_1_V32_A11, eci::EV_A11}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_1_V32_A11, eci::EV_V32D}: entry = {eci::RS_1_WDDA_A11, eci::DO_WDD};
      {eci::RS_1_V32_A11, eci::EV_R12}: entry = {eci::RS_1_V32_A11, eci::DO_STALL};
      {eci::RS_1_V32_A11, eci::EV_R13}: entry = {eci::RS_1_V32_A11, eci::DO_STALL};

      {eci::RS_1_WDDA_A21, eci::EV_WDDA}: entry = {eci::RS_1_A21, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A21, eci::EV_A21}: entry = {eci::RS_1_WDDA, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A21, eci::EV_V21}: entry = {eci::RS_1_WDDA_A11, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A21, eci::EV_A11}: entry = {eci::RS_1_WDDA_V21, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A21, eci::EV_R12}: entry = {eci::RS_1_WDDA_A21, eci::DO_STALL};
      {eci::RS_1_WDDA_A21, eci::EV_R13}: entry = {eci::RS_1_WDDA_A21, eci::DO_STALL};
      {eci::RS_1_WDDA_A21, eci::EV_R23}: entry = {eci::RS_1_WDDA_A21, eci::DO_STALL};

      {eci::RS_1_WDDA_A11, eci::EV_WDDA}: entry = {eci::RS_1_A11, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A11, eci::EV_A11}: entry = {eci::RS_1_WDDA, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A11, eci::EV_R12}: entry = {eci::RS_1_WDDA_A11, eci::DO_STALL};
      {eci::RS_1_WDDA_A11, eci::EV_R13}: entry = {eci::RS_1_WDDA_A11, eci::DO_STALL};

      {eci::RS_1_WDDA_V21, eci::EV_WDDA}: entry = {eci::RS_1_V21, eci::DO_NOTHING};
      {eci::RS_1_WDDA_V21, eci::EV_V21}: entry = {eci::RS_1_WDDA, eci::DO_NOTHING};
      {eci::RS_1_WDDA_V21, eci::EV_R12}: entry = {eci::RS_1_WDDA_V21, eci::DO_STALL};
      {eci::RS_1_WDDA_V21, eci::EV_R13}: entry = {eci::RS_1_WDDA_V21, eci::DO_STALL};

      {eci::RS_2_A32D, eci::EV_A32}: entry = {eci::RS_2, eci::DO_NOTHING};
      {eci::RS_2_A32D, eci::EV_A32D}: entry = {eci::RS_2_WDDA, eci::DO_WDD};
      {eci::RS_2_A32D, eci::EV_A22}: entry = {eci::RS_2_V32, eci::DO_NOTHING};
      {eci::RS_2_A32D, eci::EV_A11}: entry = {eci::RS_1_V31, eci::DO_NOTHING};
      {eci::RS_2_A32D, eci::EV_V32}: entry = {eci::RS_2_A22, eci::DO_NOTHING};
      {eci::RS_2_A32D, eci::EV_V31}: entry = {eci::RS_1_A11, eci::DO_NOTHING};
      {eci::RS_2_A32D, eci::EV_V21}: entry = {eci::RS_1_A32, eci::DO_NOTHING};
      {eci::RS_2_A32D, eci::EV_V32D}: entry = {eci::RS_2_WDDA_A22, eci::DO_WDD};
      {eci::RS_2_A32D, eci::EV_V31D}: entry = {eci::RS_1_WDDA_A11, eci::DO_WDD};
      {eci::RS_2_A32D, eci::EV_R12}: entry = {eci::RS_2_A32D, eci::DO_STALL};
      {eci::RS_2_A32D, eci::EV_R13}: entry = {eci::RS_2_A32D, eci::DO_STALL};
      {eci::RS_2_A32D, eci::EV_R23}: entry = {eci::RS_2_A32D, eci::DO_STALL};

      {eci::RS_2_A22, eci::EV_A22}: entry = {eci::RS_2, eci::DO_NOTHING};
      {eci::RS_2_A22, eci::EV_V21}: entry = {eci::RS_1_A22, eci::DO_NOTHING};
      {eci::RS_2_A22, eci::EV_A11}: entry = {eci::RS_1_V21, eci::DO_NOTHING};
      {eci::RS_2_A22, eci::EV_R12}: entry = {eci::RS_2_A22, eci::DO_STALL};
      {eci::RS_2_A22, eci::EV_R13}: entry = {eci::RS_2_A22, eci::DO_STALL};
      {eci::RS_2_A22, eci::EV_R23}: entry = {eci::RS_2_A22, eci::DO_STALL};

      {eci::RS_2_V32, eci::EV_V32}: entry = {eci::RS_2, eci::DO_NOTHING};
      {eci::RS_2_V32, eci::EV_V21}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_2_V32, eci::EV_V32D}: entry = {eci::RS_2_WDDA, eci::DO_WDD};
      {eci::RS_2_V32, eci::EV_R12}: entry = {eci::RS_2_V32, eci::DO_STALL};
      {eci::RS_2_V32, eci::EV_R13}: entry = {eci::RS_2_V32, eci::DO_STALL};
      {eci::RS_2_V32, eci::EV_R23}: entry = {eci::RS_2_V32, eci::DO_STALL};

      {eci::RS_1_A32, eci::EV_A32}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_A32, eci::EV_A32D}: entry = {eci::RS_1_WDDA, eci::DO_WDD};
      {eci::RS_1_A32, eci::EV_A22}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_1_A32, eci::EV_A11}: entry = {eci::RS_1_V32, eci::DO_NOTHING};
      {eci::RS_1_A32, eci::EV_V32}: entry = {eci::RS_1_A22, eci::DO_NOTHING};
      {eci::RS_1_A32, eci::EV_V32D}: entry = {eci::RS_1_WDDA_A22, eci::DO_WDD};
      {eci::RS_1_A32, eci::EV_R12}: entry = {eci::RS_1_A32, eci::DO_STALL};
      {eci::RS_1_A32, eci::EV_R13}: entry = {eci::RS_1_A32, eci::DO_STALL};

      {eci::RS_1_A22, eci::EV_A22}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_A22, eci::EV_A11}: entry = {eci::RS_1, eci::DO_NOTHING};
      {eci::RS_1_A22, eci::EV_R12}: entry = {eci::RS_1_A22, eci::DO_STALL};
      {eci::RS_1_A22, eci::EV_R13}: entry = {eci::RS_1_A22, eci::DO_STALL};

      {eci::RS_2_WDDA_A22, eci::EV_WDDA}: entry = {eci::RS_2_A22, eci::DO_NOTHING};
      {eci::RS_2_WDDA_A22, eci::EV_A22}: entry = {eci::RS_2_WDDA, eci::DO_NOTHING};
      {eci::RS_2_WDDA_A22, eci::EV_V21}: entry = {eci::RS_1_WDDA_A22, eci::DO_NOTHING};
      {eci::RS_2_WDDA_A22, eci::EV_A11}: entry = {eci::RS_1_WDDA_V21, eci::DO_NOTHING};
      {eci::RS_2_WDDA_A22, eci::EV_R12}: entry = {eci::RS_2_WDDA_A22, eci::DO_STALL};
      {eci::RS_2_WDDA_A22, eci::EV_R13}: entry = {eci::RS_2_WDDA_A22, eci::DO_STALL};
      {eci::RS_2_WDDA_A22, eci::EV_R23}: entry = {eci::RS_2_WDDA_A22, eci::DO_STALL};

      {eci::RS_1_WDDA_A22, eci::EV_WDDA}: entry = {eci::RS_1_A22, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A22, eci::EV_A22}: entry = {eci::RS_1_WDDA, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A22, eci::EV_A11}: entry = {eci::RS_1_WDDA, eci::DO_NOTHING};
      {eci::RS_1_WDDA_A22, eci::EV_R12}: entry = {eci::RS_1_WDDA_A22, eci::DO_STALL};
      {eci::RS_1_WDDA_A22, eci::EV_R13}: entry = {eci::RS_1_WDDA_A22, eci::DO_STALL};

      default: entry = {remote, eci::DO_ERROR};
    endcase
  end
endmodule
