export const GAS_CAP = 2n ** 24n
