/** A URL's host as a socket takes it: an IPv6 address has no brackets. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[(.*)\]$/, '$1')

export const portOf = (url: URL): number => Number(url.port || (url.protocol === 'https:' ? 443 : 80))

// `URL` has already rewritten every other spelling of these addresses. Connecting to 0.0.0.0 or :: reaches this machine.
const THIS_MACHINE = [/(^|\.)localhost\.?$/, /^127(\.\d+){3}$/, /^0\.0\.0\.0$/, /^::1?$/, /^::ffff:7f\w\w:\w+$/]

export const isLoopback = (url: URL): boolean => THIS_MACHINE.some((pattern) => pattern.test(hostOf(url)))
