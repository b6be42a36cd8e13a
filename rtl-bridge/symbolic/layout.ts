// How a checker that follows a few nodes holds a node. One that it follows is its position, and the next two numbers
// are none and illegal, as usual. Any other has a top bit above its own number, so that two of them compare exactly.
import type { Variable } from "../../src/model/model.js";
import type { Sort } from "../../src/model/sorts.js";
import { bitsOf, Layout } from "../sv/layout.js";

const ID_BITS = 16;

export class SymbolicLayout extends Layout {
  idBits(sort: Sort): number {
    return sort.kind === "index" && sort.open ? bitsOf(sort) : ID_BITS;
  }

  override width(sort: Sort): string {
    return sort.kind === "index" ? String(this.idBits(sort) + 1) : super.width(sort);
  }

  override legal(variable: Variable, bits: string): string | undefined {
    const usual = super.legal(variable, bits);
    return usual && variable.sort.kind === "index" ? `(${usual} || (${bits} >> ${ID_BITS}) != 0)` : usual;
  }
}
