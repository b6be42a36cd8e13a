// The next state and action for one event. The ROM covers the CPU and memory; local transactions are laid over it.
module eci_protocol (
    input  logic [4:0] ev,
    input  logic [2:0] home,
    input  logic [4:0] remote,
    output logic [2:0] next_home,
    output logic [4:0] next_remote,
    output logic [3:0] action
);
  logic [4:0] rom_remote;
  logic [3:0] rom_action;
  logic locked, settled, is_upgrade, cpu_gone, cpu_clean;

  eci_rom u_rom (
      .remote,
      .ev,
      .next_remote(rom_remote),
      .action     (rom_action)
  );

  assign locked = home == eci::HS_LOCKED;
  assign settled = home == eci::HS_IDLE && (remote == eci::RS_1 || remote == eci::RS_2 || remote == eci::RS_3);
  assign is_upgrade = ev == eci::EV_R12 || ev == eci::EV_R13 || ev == eci::EV_R23;
  assign cpu_gone = rom_remote == eci::RS_1;
  assign cpu_clean = cpu_gone || rom_remote == eci::RS_2;

  always_comb begin
    next_home = home;
    next_remote = remote;
    action = eci::DO_NOTHING;
    case (ev)
      eci::EV_UL: begin
        if (locked) next_home = eci::HS_IDLE;
        else action = eci::DO_ERROR;
      end
      eci::EV_LC: begin
        if (!settled) action = eci::DO_STALL;
        else if (remote == eci::RS_3) {next_home, next_remote, action} = {eci::HS_CLEAN, eci::RS_2_A32D, eci::DO_F32};
        else {next_home, action} = {eci::HS_LOCKED, eci::DO_LCA};
      end
      eci::EV_LCI, eci::EV_ICI: begin
        if (!settled) action = eci::DO_STALL;
        else if (remote != eci::RS_1) begin
          next_home = ev == eci::EV_LCI ? eci::HS_INVAL : eci::HS_EVICT;
          {next_remote, action} = remote == eci::RS_3 ? {eci::RS_1_A31D, eci::DO_F31} : {eci::RS_1_A21, eci::DO_F21};
        end else if (ev == eci::EV_LCI) {next_home, action} = {eci::HS_LOCKED, eci::DO_LCIA};
      end
      default: begin
        {next_remote, action} = {rom_remote, rom_action};
        if (locked && is_upgrade) action = eci::DO_STALL;
        else if (rom_action == eci::DO_NOTHING) begin
          // The last event of a downgrade has no action of its own, which leaves room for the acknowledgement.
          if (home == eci::HS_CLEAN && cpu_clean) {next_home, action} = {eci::HS_LOCKED, eci::DO_LCA};
          if (home == eci::HS_INVAL && cpu_gone) {next_home, action} = {eci::HS_LOCKED, eci::DO_LCIA};
          if (home == eci::HS_EVICT && cpu_gone) next_home = eci::HS_IDLE;
        end
      end
    endcase
  end
endmodule
