// A value of a union of nodes and constants is two values: a node, and a constant that counts where the node is undefined.
import type { Position } from "../../../model/errors.js";
import { and, isTrue, ite, not, or, TRUE } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { convert, equal, isMember } from "../read/operators.js";
import type { Run } from "../read/run.js";
import { UNDEFINED, whenUndefined } from "../read/terms.js";
import { membersOf, type Simple } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { NodeShapes } from "./shapes.js";

export interface UnionValue extends Value {
  readonly node: Value;
  readonly constant: Value;
}

export function isUnion(value: Value): value is UnionValue {
  return "node" in value;
}

export class Unions {
  constructor(
    private readonly run: Run,
    private readonly shapes: NodeShapes,
  ) {}

  /** Its own `expr` only says whether it is defined. */
  of(type: Simple, node: Expr, constant: Expr, source?: string): UnionValue {
    const expr = ite(and([whenUndefined(node), whenUndefined(constant)]), UNDEFINED, TRUE);
    return {
      kind: "value",
      type,
      expr,
      source,
      node: valueOf(this.shapes.nodes, node),
      constant: valueOf(this.shapes.constantsOf(type)!, constant),
    };
  }

  /** One that does not fit breaks `claim`. */
  convert(value: Value, to: Simple, claim: string, at: Position): Value {
    const { run, shapes } = this;
    const isNode = value.type === shapes.nodes;
    const [node, constant] = isUnion(value)
      ? [value.node.expr, value.constant]
      : isNode
        ? [value.expr]
        : [UNDEFINED, value];
    const hasNode = not(whenUndefined(node));
    const constantAs = (type: Simple): Expr =>
      constant && !isTrue(hasNode)
        ? ite(
            hasNode,
            UNDEFINED,
            run.assuming(not(hasNode), () => convert(run, constant, type, claim, at)),
          )
        : UNDEFINED;
    const constants = shapes.constantsOf(to);
    if (constants) return this.of(to, node, constant?.type === constants ? constant.expr : constantAs(constants));
    if (to === shapes.nodes) {
      if (constant) run.fail("range", and([not(hasNode), not(whenUndefined(constant.expr))]), claim, at);
      return valueOf(to, node);
    }
    run.fail("range", hasNode, claim, at);
    return valueOf(to, constantAs(to));
  }

  /** Two undefined values are equal. */
  equal(a: Value, b: Value, at: Position): Expr {
    const { run, shapes } = this;
    const nodeOf = (value: Value): Value =>
      isUnion(value) ? value.node : value.type === shapes.nodes ? value : valueOf(shapes.nodes, UNDEFINED);
    const constantOf = (value: Value, other: Value): Value =>
      isUnion(value)
        ? value.constant
        : value.type === shapes.nodes
          ? valueOf((other as UnionValue).constant.type, UNDEFINED)
          : value;
    const hasNode = (value: Value): Expr => not(whenUndefined(nodeOf(value).expr));
    const areSameConstant = equal(run, constantOf(a, b), constantOf(b, a), at);
    return and([equal(run, nodeOf(a), nodeOf(b), at), or([hasNode(a), hasNode(b), areSameConstant])]);
  }

  isMember({ node, constant }: UnionValue, member: Simple, at: Position): Expr {
    const lacksNode = whenUndefined(node.expr);
    if (member === this.shapes.nodes) return not(lacksNode);
    return and([
      lacksNode,
      membersOf(constant.type).length > 1
        ? isMember(this.run, constant, member, at)
        : not(whenUndefined(constant.expr)),
    ]);
  }
}
