/** The shop says no, for a reason that the customer should be told. */
export class Refusal extends Error {
  constructor(
    readonly kind: 'invalid' | 'declined' | 'unknown' | 'conflict',
    message: string,
  ) {
    super(message);
  }

  override get name(): string {
    return 'Refusal';
  }
}
