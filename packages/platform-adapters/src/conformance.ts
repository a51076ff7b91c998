// A suite is a plain object of named checks, so that vitest in Node and a page in Chromium can run the same one.

export const failureOf = (work) =>
  work.then(
    () => Promise.reject(new Error('It should have failed')),
    (error) => error,
  )

export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 2000) throw new Error(`Never true: ${condition}`)
    await new Promise((resolve) => setTimeout(resolve, 5))
  }
}

export const bytes = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair: string) => Number.parseInt(pair, 16))
export const utf8 = (text) => new TextEncoder().encode(text)
