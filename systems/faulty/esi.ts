// ESI as the thesis has it: every flush is written to the L2 cache. A slow one overwrites a word that was stored later.
import { l2, withWriteBack } from "../esi.js";

// It should take the word only from the writer.
export default withWriteBack("ESI, writing every flush", ({ data }) => l2.set(data));
