const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/

/** Who answers at a URL. Another key at one host is the same operator, while on this machine a port or a path may be another node. */
function operatorOf(url: string): string {
  const { hostname, origin, pathname } = new URL(url)
  const host = hostname.replace(/\.$/, '')
  return LOOPBACK.test(host) ? `${origin.replace(hostname, 'localhost')}${pathname.replace(/\/+$/, '')}` : host
}

export const sharesOperator = (url: string, others: readonly string[]): boolean =>
  others.some((other) => operatorOf(other) === operatorOf(url))

/** One operator has one opinion, however often it is listed. */
export const oncePerOperator = (urls: readonly string[]): string[] =>
  urls.filter((url, index) => !sharesOperator(url, urls.slice(0, index)))
