// ECI with the table that results if WDDA is taken to follow its dirty message directly, as in §4.6.3 and §5.6.3 of the
// thesis. A state that waits for WDDA then expects nothing else, but the DCU handles other events during a write.
import { REMOTE_STATES, TABLE, type Row } from "../eci-table.js";
import eci, { followTable, isComplete } from "../eci.js";

const faulty = eci.variant("ECI, with WDDA tied to its dirty message");

const tied: Record<keyof typeof TABLE, Row> = { ...TABLE };
for (const state of REMOTE_STATES) {
  const { WDDA } = TABLE[state].consumes;
  if (WDDA) tied[state] = { consumes: { WDDA }, stalls: [] };
}

followTable(tied, faulty.replaceRule);
faulty.property("NoImpossibleEntryInTiedTable", isComplete(tied));

export default faulty;
