// Starting a signal map: one to fill in, or one proposed from a design.
import { dirname, resolve } from "node:path";
import { starterMap } from "../../rtl-bridge/map/starter.js";
import { proposeMap, type DesignRequest, type Proposal } from "../../rtl-bridge/propose/propose.js";
import type { Contents } from "./contents.js";

export type { DesignRequest, Proposal };

export async function mapToFillIn(contents: Contents): Promise<string> {
  return starterMap(await contents.general());
}

/** `out` is where the map will be. Without it, its paths start from the current folder. */
export async function mapFromDesign(contents: Contents, request: DesignRequest, out?: string): Promise<Proposal> {
  return proposeMap(await contents.general(), request, resolve(dirname(out ?? ".")));
}
