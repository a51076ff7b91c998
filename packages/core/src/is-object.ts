export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** Anything but an object reads as an empty one. */
export const asObject = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {})
