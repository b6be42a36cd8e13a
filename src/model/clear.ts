import { enumValue, FALSE, none, numeral } from "./expressions.js";
import type { Expr } from "./model.js";
import type { Sort } from "./sorts.js";

/** What a cell holds while it is not in use. A cell of nodes or data must be optional for that. */
export function clearValueOf(sort: Sort): Expr {
  switch (sort.kind) {
    case "bool":
      return FALSE;
    case "enum":
      return enumValue(sort, 0);
    case "range":
      return numeral(sort.low);
    case "int":
    case "real":
      return numeral(0, sort);
    case "index":
    case "data":
      return none(sort);
  }
}
