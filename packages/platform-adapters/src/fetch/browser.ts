import type { Fetch } from '@safe-cli/core'
import { networkError } from '@safe-cli/core/adapter'

const isLoopback = (hostname: string): boolean => /^(localhost|.*\.localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)

/** A browser gives one error for every failed request, so the likely causes have to be worked out. */
export const browserFetch: Fetch = async (url, init) => {
  const { protocol, hostname } = new URL(url)
  if (location.protocol === 'https:' && protocol === 'http:' && !isLoopback(hostname)) {
    throw networkError(
      'a page on https may not call an http address (mixed content)',
      'Use its https address, or the installed program.',
    )
  }
  try {
    return await fetch(url, { ...init, credentials: 'omit', referrerPolicy: 'no-referrer', cache: 'no-store' })
  } catch {
    if (!navigator.onLine) throw networkError('this browser is offline', 'Connect, or use --offline.')
    throw networkError(
      'it is down, or does not let web pages call it (CORS)',
      'Use an endpoint that allows browsers, or the installed program.',
    )
  }
}
