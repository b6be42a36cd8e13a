// Which properties the states of a search have broken so far.
import type { Property } from "../model/model.js";
import { compileCondition, type Condition } from "./compile.js";
import type { Instance, State } from "./instance.js";

export class PropertyWatch {
  /** For each property found broken, the first state that breaks it. */
  readonly violations = new Map<Property, number>();
  private readonly all: { property: Property; holds: Condition }[];
  private unbroken: { property: Property; holds: Condition }[];

  constructor(instance: Instance, properties: readonly Property[]) {
    this.unbroken = this.all = properties.map((property) => ({
      property,
      holds: compileCondition(instance.ground(property.holds)),
    }));
  }

  get hasUnbroken(): boolean {
    return this.unbroken.length > 0;
  }

  reset(): void {
    this.violations.clear();
    this.unbroken = this.all;
  }

  /** `index` is the state's number. */
  check(state: State, index: number): void {
    for (const { property, holds } of this.unbroken) {
      if (holds(state)) continue;
      this.violations.set(property, index);
      this.unbroken = this.unbroken.filter((other) => other.property !== property);
    }
  }
}
