// Names the event that a channel and an opcode stand for.
module eci_decoder (
    input  logic [2:0] source,
    input  logic [4:0] op,
    output logic [4:0] decoded
);
  always_comb begin
    case (source)
      eci::SRC_EVICT: decoded = eci::EV_ICI;
      eci::SRC_READ:  decoded = eci::EV_RDDA;
      eci::SRC_WRITE: decoded = eci::EV_WDDA;
      default:
      case ({source, op})
        {eci::SRC_REQ, eci::OP_R12}:  decoded = eci::EV_R12;
        {eci::SRC_REQ, eci::OP_R13}:  decoded = eci::EV_R13;
        {eci::SRC_REQ, eci::OP_R23}:  decoded = eci::EV_R23;
        {eci::SRC_RSP, eci::OP_V31}:  decoded = eci::EV_V31;
        {eci::SRC_RSP, eci::OP_V32}:  decoded = eci::EV_V32;
        {eci::SRC_RSP, eci::OP_V21}:  decoded = eci::EV_V21;
        {eci::SRC_RSP, eci::OP_A31}:  decoded = eci::EV_A31;
        {eci::SRC_RSP, eci::OP_A32}:  decoded = eci::EV_A32;
        {eci::SRC_RSP, eci::OP_A21}:  decoded = eci::EV_A21;
        {eci::SRC_RSP, eci::OP_A22}:  decoded = eci::EV_A22;
        {eci::SRC_RSP, eci::OP_A11}:  decoded = eci::EV_A11;
        {eci::SRC_RSPD, eci::OP_V31}: decoded = eci::EV_V31D;
        {eci::SRC_RSPD, eci::OP_V32}: decoded = eci::EV_V32D;
        {eci::SRC_RSPD, eci::OP_A31}: decoded = eci::EV_A31D;
        {eci::SRC_RSPD, eci::OP_A32}: decoded = eci::EV_A32D;
        {eci::SRC_LREQ, eci::OP_LC}:  decoded = eci::EV_LC;
        {eci::SRC_LREQ, eci::OP_LCI}: decoded = eci::EV_LCI;
        {eci::SRC_LRSP, eci::OP_UL}:  decoded = eci::EV_UL;
        default:                      decoded = eci::EV_ILLEGAL;
      endcase
    endcase
  end
endmodule
