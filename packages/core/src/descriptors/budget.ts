/** Why a format that binds gives no description, as the end of a sentence. */
export class DoesNotApply extends Error {}

// In steps: a node that is visited, or 64 characters of text. An ordinary call takes about fifty.
const FOR_A_CALL = 50_000
const FOR_A_REVIEW = 2_000_000
/** What a line of the result costs, since it is kept and printed. */
export const FIELD_STEPS = 12

/** Fields multiply by the lengths of lists and by nested calls, so the work is counted. */
export class Budget {
  private forReview = FOR_A_REVIEW
  private forCall = FOR_A_CALL

  startCall(): void {
    this.forCall = FOR_A_CALL
  }

  spend(steps: number): void {
    this.forCall -= steps
    this.forReview -= steps
    if (this.forCall < 0 || this.forReview < 0) throw new DoesNotApply('the description would be too large')
  }

  spendOnText(text: string): void {
    this.spend(Math.ceil(text.length / 64))
  }
}
