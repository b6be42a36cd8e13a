// Reads the "variables" of a map, and the ports that are tied to its ghosts.
import type { Entry } from "../../src/formats/json.js";
import { cellName, type Expr, type Model, type Variable } from "../../src/model/model.js";
import { isFailureFlag } from "../../src/model/overflow.js";
import { marksSize } from "../../src/model/protocol.js";
import { variablesRead } from "../../src/model/traverse.js";
import { firstValueOf } from "../pack/clauses.js";
import { globOf, type Channel, type Signal, type Types } from "./map.js";
import { familiesOfSignal, readCell, readFamily, readSignal, usesWay } from "./signals.js";

export class VariableReader {
  readonly mapped = new Map<string, Signal>();
  readonly ghosts = new Map<string, Entry>();
  /** The mapped variables that are ghosts at some nodes. */
  readonly partGhosts = new Map<string, Entry>();

  constructor(
    private readonly model: Model,
    private readonly types: Types,
  ) {}

  read(entries: readonly Entry[]): void {
    const seen = new Set(this.mapped.keys());
    const isPattern = ({ key }: Entry): boolean =>
      key.includes("*") && !this.model.variables.some(({ name }) => name.includes("*"));
    for (const entry of entries.filter((one) => !isPattern(one))) {
      const { variable, indices } = readCell(entry, this.model.variables);
      if (seen.has(variable.name)) entry.failAtKey("given twice");
      seen.add(variable.name);
      if (entry.value === "ghost" && variable.sort.kind !== "real") this.ghosts.set(variable.name, entry);
      else if (entry.type !== "null")
        this.signal(entry, variable, readSignal(entry, variable, indices, this.types, [], ["shown"]));
    }
    for (const entry of entries.filter(isPattern)) {
      if (entry.value !== "ghost" && entry.type !== "null") entry.fail('a key with a * takes "ghost" or null');
      const glob = globOf(entry.key);
      const named = this.model.variables.filter((one) => glob.test(cellName(one, ["i", "j"])));
      if (named.length === 0) entry.failAtKey("no variable has such a name");
      for (const variable of named.filter((one) => !seen.has(one.name) && !isFailureFlag(one))) {
        seen.add(variable.name);
        if (entry.value === "ghost" && variable.sort.kind !== "real") this.ghosts.set(variable.name, entry);
      }
    }
  }

  channels(entries: readonly Entry[]): Channel[] {
    return entries.flatMap((entry) => {
      const { variable, indices } = readCell(entry, this.model.variables);
      if (!this.ghosts.has(variable.name)) entry.failAtKey('this must be a "ghost" in "variables"');
      return entry.items().map((item) => {
        const signal = readSignal(item, variable, indices, this.types, ["when"]);
        return { variable, signal, when: readFamily(item.field("when"), indices, this.types) };
      });
    });
  }

  /** What these read that the checker does not have, given some more names. */
  unknown(exprs: readonly Expr[], values: readonly string[]): Variable[] {
    return variablesRead(exprs).filter(
      (one) =>
        !this.mapped.has(one.name) && !this.ghosts.has(one.name) && !values.includes(one.name) && !marksSize(one),
    );
  }

  private signal(entry: Entry, variable: Variable, given: Signal): void {
    const items = given.form === "bits" ? given.bits : [];
    const ghostCells = items.flatMap(({ entry: item }, nth) => (item.value === "ghost" ? [nth] : []));
    if (ghostCells.length > 0 && ghostCells.length === items.length)
      entry.fail('for a variable that is a ghost at every node, write just "ghost"');
    if (ghostCells.length > 0) this.partGhosts.set(variable.name, entry);
    const condition = entry.type === "object" ? entry.optionalField("shown") : undefined;
    const shown = condition && readFamily(condition, given.indices, this.types);
    const isInWay = usesWay(familiesOfSignal(given).flat(), given.indices);
    const signal = { ...given, shown, ...(isInWay && !given.absent && this.whenAbsent(entry, variable)) };
    this.mapped.set(variable.name, ghostCells.length > 0 ? { ...signal, ghostCells } : signal);
  }

  /** A line that is not resident is as it was after reset. But a model may keep old data there. */
  private whenAbsent(entry: Entry, variable: Variable): Pick<Signal, "absent" | "isShownOnlyInWay"> {
    const absent = firstValueOf(this.model, variable);
    if (variable.sort.kind === "data") return { absent, isShownOnlyInWay: true };
    return absent || variable.optional
      ? { absent }
      : entry.fail('give "absent": its value while the line is in no way');
  }
}
