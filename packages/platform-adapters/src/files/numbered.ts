/** `pay.csv`, then `pay-2.csv`. */
export const numbered = (name: string, number: number): string =>
  number === 1 ? name : name.replace(/(\.[^.]*)?$/, `-${number}$1`)
