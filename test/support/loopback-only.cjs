// Loaded into the binary under test, so that a mistake in a test cannot reach a built-in chain's public host.
const realFetch = globalThis.fetch
globalThis.fetch = (url, init) => {
  if (new URL(url).hostname === '127.0.0.1') return realFetch(url, init)
  process.stderr.write(`A test tried to leave loopback: ${url}\n`)
  process.exit(99)
}
