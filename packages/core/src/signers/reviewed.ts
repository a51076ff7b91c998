/** Typed data and decoded arguments nest without end, and are read-only already. */
type Immutable<T> = T extends string | bigint | { primaryType: string } | { exact: boolean }
  ? T
  : { readonly [K in keyof T]: Immutable<T[K]> }

/** The private field keeps a literal or a spread from passing for one of these. */
class ReviewedValue<T> {
  readonly #value: T

  constructor(value: T) {
    this.#value = value
  }

  get value(): Immutable<T> {
    return this.#value as Immutable<T>
  }
}

/** Something that the user was shown, and whose dangers they accepted. A signer takes nothing else. */
export type Reviewed<T> = ReviewedValue<T>

/** Only `workflows/sign/gate.ts` may import this, which the linter enforces. */
export const markReviewed = <T>(value: T): Reviewed<T> => new ReviewedValue(value)
