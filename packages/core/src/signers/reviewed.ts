/** The private field keeps a literal or a spread from passing for one of these. */
class ReviewedValue<T> {
  readonly #value: T

  constructor(value: T) {
    this.#value = value
  }

  get value(): T {
    return this.#value
  }
}

/** Something that the user was shown, and whose dangers they accepted. A signer takes nothing else. */
export type Reviewed<T> = ReviewedValue<T>

/** Only `workflows/sign/gate.ts` may import this, which the linter enforces. */
export const markReviewed = <T>(value: T): Reviewed<T> => new ReviewedValue(value)
