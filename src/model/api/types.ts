// The API as the editor sees it. Nothing here exists at run time, where the same rules are checked again.
declare const SORT: unique symbol;
declare const SHAPE: unique symbol;
declare const FIELDS: unique symbol;

// A tag stands for a sort. A union of tags says what a value may be, so `NodeTag | NoneTag` is an optional pointer.
export type NodeTag<Name = string, Ordered = boolean> = { nodes: Name; ordered: Ordered };
export type DataTag<Name = string> = { data: Name };
export type EnumTag<Name, Values> = { enumeration: Name; values: Values };
export type NumberTag<Kind = string> = { number: Kind };
export type NoneTag = { none: true };

export type ScalarType<Tag> = { readonly [SHAPE]: { scalar: Tag } };
export type RecordType<Fields> = { readonly [SHAPE]: { fields: Fields } };
export type ArrayType<Index, Element> = { readonly [SHAPE]: { index: Index; element: Element } };
export type FixedArrayType<Element> = { readonly [SHAPE]: { each: Element } };
export type SetType<Member> = { readonly [SHAPE]: { member: Member } };
export type Type = { readonly [SHAPE]: unknown };
export type NodeType = ScalarType<NodeTag>;

export interface Term<Tag> {
  readonly [SORT]: Tag;
}

type Literal<Tag> =
  Tag extends EnumTag<string, infer Values>
    ? Values
    : Tag extends NumberTag | number
      ? number
      : Extract<Tag, string | boolean>;

type Fitting<Tag> = Literal<Tag> | Term<Tag | Literal<Tag>>;
type Comparable<Tag> = Fitting<Tag | (Tag extends NodeTag | DataTag ? NoneTag : never)>;

interface Equality<Tag> extends Term<Tag> {
  eq(other: Comparable<Tag>): Condition;
  ne(other: Comparable<Tag>): Condition;
  /** It equals one of these. */
  is(first: Comparable<Tag>, ...others: Comparable<Tag>[]): Condition;
  /** It equals none of these. */
  isNot(first: Comparable<Tag>, ...others: Comparable<Tag>[]): Condition;
}

interface Order<Tag> extends Equality<Tag> {
  lt(other: Fitting<Tag>): Condition;
  le(other: Fitting<Tag>): Condition;
  gt(other: Fitting<Tag>): Condition;
  ge(other: Fitting<Tag>): Condition;
}

interface Arithmetic<Tag> extends Order<Tag> {
  plus(other: Fitting<Tag>): Arithmetic<Tag>;
  minus(other: Fitting<Tag>): Arithmetic<Tag>;
  times(factor: number): Arithmetic<Tag>;
}

export type Symbolic<Tag> = [Tag] extends [NumberTag | number]
  ? Arithmetic<Tag>
  : [Tag] extends [NodeTag<string, true>]
    ? Order<Tag>
    : Equality<Tag>;

export type TagOf<T> = T extends Term<infer Tag> ? Tag : T extends boolean ? boolean : T extends number ? number : T;

/** True or false depending on the state. It is not a JavaScript boolean. */
export type Condition = Equality<boolean>;

/** A symbolic value of a type, such as a rule's parameter: `Value<typeof Node>`. */
export type Value<T> = T extends ScalarType<infer Tag> ? Symbolic<Tag> : never;

/** Whatever can be stored in a type, literals included: `Operand<typeof State>`. */
export type Operand<T> =
  T extends ScalarType<infer Tag>
    ? Fitting<Tag>
    : T extends RecordType<infer Fields>
      ? { readonly [Name in keyof Fields]: Operand<Fields[Name]> }
      : T extends ArrayType<infer Index, infer Element>
        ? { at(index: Term<Index>): Operand<Element> }
        : T extends FixedArrayType<infer Element>
          ? readonly Operand<Element>[] | { at(index: number): Operand<Element> }
          : T extends SetType<infer Member>
            ? NodeSet<Member>
            : never;

export interface NodeSet<Member> {
  has(node: Term<Member>): Condition;
  isEmpty(): Condition;
  size(): Arithmetic<NumberTag<"count">>;
  /** The other members. The set itself stays as it is. */
  without(node: Term<Member>): NodeSet<Member>;
}

export interface SetCell<Member> extends NodeSet<Member> {
  add(node: Term<Member>): void;
  remove(node: Term<Member>): void;
}

interface Writable<T> {
  /** Gives it this value in the next state. Reads in the same rule still see the old one. */
  set(value: Operand<T>): void;
  /** Gives it a value chosen freely at each firing. */
  setAny(): void;
}

interface Clearable {
  /** Sets it to `none`, the first value of its enumeration, `false`, its low bound or 0; so for each of its parts. */
  clear(): void;
  /** It holds what `clear` would store. */
  isClear(): Condition;
}

type CanClear<T> =
  T extends ScalarType<infer Tag>
    ? [Tag] extends [NodeTag | DataTag]
      ? false
      : true
    : T extends RecordType<infer Fields>
      ? CanClear<Fields[keyof Fields]>
      : T extends ArrayType<unknown, infer Element> | FixedArrayType<infer Element>
        ? CanClear<Element>
        : true;

type Readable<T> =
  T extends RecordType<infer Fields>
    ? Cells<Fields>
    : T extends ArrayType<infer Index, infer Element>
      ? { at(index: Term<Index>): Cell<Element> }
      : T extends FixedArrayType<infer Element>
        ? { at(index: Fitting<NumberTag<"int">>): Cell<Element> }
        : T extends SetType<infer Member>
          ? SetCell<Member>
          : Value<T>;

/** A part of the state, which rules read and write: `Cell<typeof Message>`. */
export type Cell<T> = Readable<T> & Writable<T> & (false extends CanClear<T> ? unknown : Clearable);

type Cells<Types> = { readonly [Name in keyof Types]: Cell<Types[Name]> };
type Values<Types> = { readonly [Name in keyof Types]: Value<Types[Name]> };

/** Runs over one type of nodes, or over several at once. The nodes may coincide. */
export interface Binding<Result> {
  <T extends NodeType>(type: T, body: (node: Value<T>) => Result): Result;
  <const Types extends readonly NodeType[]>(types: Types, body: (...nodes: Values<Types>) => Result): Result;
}

export interface Branches {
  elseWhen(condition: Condition, body: () => void): Branches;
  otherwise(body: () => void): void;
}

/** Each end is a type of nodes, or the name of a fixed party. */
type MessageType = { readonly from: NodeType | string; readonly to: NodeType | string } & Record<
  string,
  ScalarType<unknown> | string
>;
type FieldsOf<Message> = { [Name in keyof Message as Message[Name] extends string ? never : Name]: Message[Name] };
type Operands<Types> = { readonly [Name in keyof Types]: Operand<Types[Name]> };

/** The arrival of a message: what a rule or a table's column may wait for. */
export interface Arrival<Fields> {
  readonly [FIELDS]: Fields;
  /** Only of a message that meets this condition. */
  where(condition: (message: Values<Fields>) => Condition): Arrival<Fields>;
}

export interface MessageKind<Fields> extends Arrival<Fields> {
  send(fields: Operands<Fields>): void;
  /** Sends one to each member of the set. */
  multicast(
    receivers: Fields extends { to: ScalarType<infer Member> } ? NodeSet<Member> : never,
    fields: Operands<Omit<Fields, "to">>,
  ): void;
  /** One has been sent and not yet received, which meets the condition if there is one. */
  inFlight(condition?: (message: Values<Fields>) => Condition): Condition;
}

type NetworkDeclaration = <Messages extends Record<string, MessageType>>(
  name: string,
  messages: Messages,
) => { readonly [Name in keyof Messages]: MessageKind<FieldsOf<Messages[Name]>> };

type Trigger = { readonly [FIELDS]: unknown } | Record<string, ScalarType<unknown>>;
type Given<Event> = Event extends { readonly [FIELDS]: infer Fields } ? Values<Fields> : Values<Event>;
type Entry<Event, States> = readonly (((event: Given<Event>) => void) | States)[] | "stall" | "never";

interface Table<Events, States extends string> {
  /** The columns: for each, a message or parameters. */
  readonly events: Events;
  /** The cell that holds the state of the controller at which an event occurs. */
  readonly state: (event: Given<Events[keyof Events]>) => Term<EnumTag<string, States>>;
  /** What it means that a row has no entry for a message. By default, the message waits. */
  readonly blank?: "stall" | "never";
  /** An entry lists actions and then, if it changes, the next state. */
  readonly rows: NoInfer<{
    readonly [State in States]?: { readonly [Name in keyof Events]?: Entry<Events[Name], States> };
  }>;
}

interface RuleDeclaration {
  (name: string, body: () => void): void;
  <Fields>(name: string, receives: Arrival<Fields>, body: (message: Values<Fields>) => void): void;
  <Types extends Record<string, ScalarType<unknown>>>(
    name: string,
    parameters: Types,
    body: (parameters: Values<Types>) => void,
  ): void;
}

type Implication = readonly [from: Condition, to: Condition];

interface LeadsToDeclaration {
  (name: string, from: Condition, to: Condition): void;
  <T extends NodeType>(name: string, type: T, body: (node: Value<T>) => Implication): void;
  <const Types extends readonly NodeType[]>(
    name: string,
    types: Types,
    body: (...nodes: Values<Types>) => Implication,
  ): void;
}

/** A model under construction. Its functions may be destructured. */
export interface System {
  /** Declares state variables. */
  readonly state: <Types extends Record<string, Type>>(types: Types) => Cells<Types>;
  /** Declares kinds of message that arrive in any order. */
  readonly network: NetworkDeclaration;
  /** Declares kinds of message that, from one party to another, arrive in the order in which they were sent. */
  readonly channel: NetworkDeclaration;
  /** Declares a rule for each entry of a controller's table. */
  readonly table: <Events extends Record<string, Trigger>, States extends string>(
    name: string,
    table: Table<Events, States>,
  ) => void;
  /** A step that gets to this statement breaks the property of this name. */
  readonly never: (property: string) => void;
  /** Constrains the initial states. What is left open starts with any value. */
  readonly initially: (...conditions: Condition[]) => void;
  /** Declares an atomic step. Its body runs once, now, to record what the step requires and does. */
  readonly rule: RuleDeclaration;
  /** The rule fires only where these hold. */
  readonly requires: (...conditions: Condition[]) => void;
  /** The symbolic `if`. */
  readonly when: (condition: Condition, body: () => void) => Branches;
  /** Does the same for all nodes at once. Each write must be indexed by the loop's nodes. */
  readonly forEach: Binding<void>;
  /** Declares what must hold in every reachable state. */
  readonly property: (name: string, holds: Condition) => void;
  /** Declares a claim that may help the proof. It is proved, not assumed. */
  readonly lemma: (name: string, holds: Condition) => void;
  /** From every reachable state, some run gets to one where this holds. Only `brab explore` checks it, at one size. */
  readonly canAlwaysReach: (name: string, goal: Condition) => void;
  /** In every weakly fair run, `to` holds when or after `from` does. Only `brab explore` checks it, at one size. */
  readonly leadsTo: LeadsToDeclaration;
  /** A copy to change. The cells and helper functions of this system work in the copy's rules. */
  readonly variant: (name: string) => System;
  /** Puts a new rule in the place of the one with this name. */
  readonly replaceRule: RuleDeclaration;
  readonly removeRule: (name: string) => void;
  /** Makes a channel a network, whose messages may overtake each other. */
  readonly unorder: (channel: string) => void;
}
