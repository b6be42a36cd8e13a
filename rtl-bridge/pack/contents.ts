// What a pack holds, as the library shows it.

export type CheckKind =
  | "property"
  | "invariant"
  | "initial"
  | "encoding"
  | "guard"
  | "effect"
  | "frame"
  | "output"
  | "design"
  | "assume"
  | "cover";

/** An assertion that needs something which the map does not give. */
export interface LeftOut {
  readonly name: string;
  readonly meaning: string;
  readonly reason: string;
}

/** Whether a tool compared the map with the elaborated design. */
export type DesignCheck = { readonly warnings: readonly string[] } & (
  { readonly checked: true; readonly tool: string } | { readonly checked: false; readonly reason: string }
);

export interface Pack {
  /** The text of each file, by name. */
  readonly files: Readonly<Record<string, string>>;
  readonly checks: readonly {
    readonly name: string;
    readonly kind: CheckKind;
    readonly meaning: string;
    /** Where `meaning` has a formula: that, as a sentence. */ readonly words?: string;
  }[];
  /** How many nodes the symbolic checker follows, or why there is none. */
  readonly symbolic: { readonly nodes: number } | { readonly obstacle: string };
  readonly leftOut: readonly LeftOut[];
  readonly design: DesignCheck;
}
