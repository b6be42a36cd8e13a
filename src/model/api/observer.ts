/** Follows a system as it is built. The loader of model files has one, since it knows more of the code that runs. */
export interface Observer {
  /** A statement or declaration has been made. */
  acted(): void;
  /** Runs the body of a rule, branch or loop, whose result nobody wants. */
  runBody(body: () => unknown): unknown;
}
