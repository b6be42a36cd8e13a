// A yes or a no that one thread sleeps for and another gives, through a word of memory that they share.

export type AnswerCell = Int32Array;

const [AWAITED, NO, YES] = [0, 1, 2];

export function newAnswerCell(): AnswerCell {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** `ask` sends the question. */
export function awaitAnswer(cell: AnswerCell, ask: () => void): boolean {
  Atomics.store(cell, 0, AWAITED);
  ask();
  while (Atomics.load(cell, 0) === AWAITED) Atomics.wait(cell, 0, AWAITED);
  return Atomics.load(cell, 0) === YES;
}

export function giveAnswer(cell: AnswerCell, answer: boolean): void {
  Atomics.store(cell, 0, answer ? YES : NO);
  Atomics.notify(cell, 0);
}
