// The messages of a run of a file, and who sends each to whom. A file does not declare that, so it is told from the
// run: the indices of a network, the parameters of a rule, whose cells a step changes, and the parties that a message
// names. It only labels a trace, and no verdict rests on it.
import { isWithin } from "../../model/spelling.js";
import type { WrittenMessage, WrittenNetwork, WrittenParty } from "../../model/written.js";
import type { Message, ResultTrace, TraceStep } from "../result.js";

export interface ObservedStep {
  /** The parties among its parameters. */
  readonly parties: readonly string[];
  readonly changed: readonly string[];
  /** Absent if the step fails. It has then received the messages at the places that it `handles`. */
  readonly after?: readonly WrittenNetwork[];
  readonly handles: readonly number[];
}

export interface DescribedTraffic extends Pick<ResultTrace, "networks"> {
  readonly steps: readonly Pick<TraceStep, "actor" | "sent" | "received">[];
}

interface Flight {
  readonly network: WrittenNetwork;
  message: WrittenMessage;
  from?: string;
  to?: string;
  isReceived?: boolean;
}

const isAlike = (a: WrittenMessage, b: WrittenMessage): boolean =>
  a.kind === b.kind && JSON.stringify(a.fields) === JSON.stringify(b.fields);

const namedBy = ({ message }: Flight): string[] => message.partyFields.map((name) => message.fields[name]);

function messageOf({ network, message: { kind, fields }, from, to }: Flight): Message {
  return { network: network.name, kind, fields, from, to };
}

/** What a network holds after a step. A message that was there keeps its flight, and of two alike the older leaves. */
function carriedOver(before: readonly Flight[], network: WrittenNetwork): Flight[] {
  const { messages, isOrdered } = network;
  const staying = [...before];
  const count = (some: readonly WrittenMessage[], one: WrittenMessage): number =>
    some.filter((other) => isAlike(one, other)).length;
  for (const { message } of before) {
    const held = staying.map((flight) => flight.message);
    if (count(held, message) > count(messages, message)) staying.splice(held.indexOf(message), 1);
  }
  return messages.map((message) => {
    const position = staying.findIndex((flight) => isAlike(flight.message, message));
    if (position < 0) return { network, message };
    // In a queue, one that is passed over has left, even if it comes back at the end.
    const flight = (isOrdered ? staying.splice(0, position + 1) : staying.splice(position, 1)).at(-1)!;
    flight.message = message;
    return flight;
  });
}

class Traffic {
  private readonly flights: Flight[];
  private readonly fixed: readonly string[];
  private held: readonly (readonly Flight[])[];

  constructor(
    private readonly parties: readonly WrittenParty[],
    private readonly networks: readonly WrittenNetwork[],
  ) {
    this.fixed = parties.flatMap(({ name, sort }) => (sort ? [] : [name]));
    this.held = networks.map((network) => carriedOver([], network));
    this.flights = this.held.flat();
  }

  describe(observed: readonly ObservedStep[]): DescribedTraffic {
    const { networks, held: initial } = this;
    const steps = observed.map((step) => this.follow(step));
    for (const flight of this.flights) if (!flight.isReceived) flight.to = this.addressee(flight);
    const some = (flights: readonly Flight[]): Message[] | undefined =>
      flights.length > 0 ? flights.map(messageOf) : undefined;
    return {
      networks:
        networks.length > 0
          ? networks.map(({ name, length }, i) => ({ name, length, initial: initial[i].map(messageOf) }))
          : undefined,
      steps: steps.map(({ actor, sent, received }) => ({ actor, sent: some(sent), received: some(received) })),
    };
  }

  private follow(step: ObservedStep): { actor?: string; sent: Flight[]; received: Flight[] } {
    const before = this.held.flat();
    this.held = this.held.map((flights, i) =>
      step.after
        ? carriedOver(flights, step.after[i])
        : flights.filter(({ message }) => !step.handles.includes(message.place)),
    );
    const after = this.held.flat();
    const [sent, received] = [
      after.filter((one) => !before.includes(one)),
      before.filter((one) => !after.includes(one)),
    ];
    const owners = this.ownersOf(step.changed);
    for (const flight of received) flight.to = this.receiver(flight, step.parties, owners);
    for (const flight of received) flight.isReceived = true;
    const actor = received.length > 0 ? received[0].to : this.initiator(step.parties, owners, sent);
    for (const flight of sent) flight.from = actor;
    this.flights.push(...sent);
    return { actor, sent, received };
  }

  /** Of the cells outside networks. A cell that no party indexes has no owner. */
  private ownersOf(cells: readonly string[]): (string | undefined)[] {
    const owners = cells
      .filter((cell) => !this.networks.some(({ name, length }) => isWithin(cell, name) || cell === length))
      .map((cell) => this.parties.find(({ owns }) => owns.some((part) => isWithin(cell, part)))?.name);
    return [...new Set(owners)];
  }

  /** Who acts where no node does. A file need not have a name for it. */
  private home(flights: readonly Flight[]): string | undefined {
    return this.fixed.length === 1 ? this.fixed[0] : flights.flatMap(namedBy).find((one) => this.fixed.includes(one));
  }

  /** Who takes a step that receives nothing. */
  private initiator(
    parameters: readonly string[],
    owners: readonly (string | undefined)[],
    sent: readonly Flight[],
  ): string | undefined {
    const [first] = parameters;
    if (first === undefined)
      return (owners.length === 1 && owners[0]) || (sent.length > 0 ? this.home(sent) : undefined);
    // A rule that changes the home's cells and writes to its parameter's network is the home's, about that node.
    const isAbout =
      !this.fixed.includes(first) &&
      owners.some((owner) => owner === undefined || this.fixed.includes(owner)) &&
      sent.some(({ network }) => `${network.parties}` === first);
    return isAbout ? this.home(sent) : first;
  }

  /** The index of its network, unless that stands for the sender, as it does where no message shows otherwise. */
  private indexed({ network, from }: Flight): string | undefined {
    const isInbox = this.flights.some(
      (other) => other.network.family === network.family && !other.network.parties.includes(other.from!),
    );
    const isToItself = isInbox || network.parties.length > 1;
    return network.parties.findLast((one) => one !== from) ?? (isToItself ? network.parties[0] : undefined);
  }

  private receiver(
    flight: Flight,
    parameters: readonly string[],
    owners: readonly (string | undefined)[],
  ): string | undefined {
    const isOther = (one: string | undefined): boolean => one !== undefined && one !== flight.from;
    const named = namedBy(flight).filter(isOther);
    return (
      this.indexed(flight) ??
      [...parameters, ...owners, ...this.fixed].find((one) => named.includes(one!)) ??
      (owners.includes(undefined) ? undefined : [...parameters, ...owners].find(isOther)) ??
      [this.home([flight]), ...named, ...parameters].find(isOther)
    );
  }

  /** One that is still in flight goes the way of those that were received from such a network. */
  private addressee(flight: Flight): string | undefined {
    const { network, message, from } = flight;
    const earlier = this.flights.filter((other) => other.isReceived && other.network.family === network.family);
    const fields = message.partyFields.filter(
      (name) => message.fields[name] !== from && earlier.every((other) => other.message.fields[name] === other.to),
    );
    const home = this.home([flight]);
    const goesHome = fields.length === 0 && home !== from && earlier.every(({ to }) => to === home);
    return this.indexed(flight) ?? (fields.length === 1 ? message.fields[fields[0]] : goesHome ? home : undefined);
  }
}

export function describeTraffic(
  parties: readonly WrittenParty[],
  start: readonly WrittenNetwork[],
  steps: readonly ObservedStep[],
): DescribedTraffic {
  return new Traffic(parties, start).describe(steps);
}
