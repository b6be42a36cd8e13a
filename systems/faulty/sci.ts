// SCI with no case for a purge at the head of an empty list, which passes it on as any head does. It goes to nobody, and
// the writer waits for ever. Only `brab explore` checks progress, and it finds this at two nodes.
import { passPurge, withLonePurge } from "../sci.js";

// It should tell the writer that the purge is complete.
export default withLonePurge("SCI, losing a purge", passPurge);
