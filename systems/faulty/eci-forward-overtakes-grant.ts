// ECI with no ordering at all, as the thesis describes the link: a forward may reach the CPU before an earlier grant.
// This is a gap in the written protocol. Whether the real CPU or link allows it is not stated.
import eci, { Line, takeForward } from "../eci.js";

const faulty = eci.variant("ECI, where a forward may overtake a grant");

faulty.replaceRule("CpuTakeForward", { line: Line }, ({ line }) => takeForward(line)); // should wait for the grant

export default faulty;
