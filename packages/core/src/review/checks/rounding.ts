/** How far a token that counts in shares may be off in one transfer. In a small amount, every unit counts. */
export const roundingOf = (amount: bigint): bigint => (amount >= 1000n ? 2n : 0n)
