import { messageOf, networkError, type SafeError } from '@safe-cli/core/adapter'
import { codeOf } from '../system-error.js'

// Node's own messages repeat hosts and addresses, which can hold a key. So only an error's code is ever shown.
const CAUSES: Record<string, string> = {
  ENOTFOUND: 'its name was not found in DNS',
  EAI_AGAIN: 'the DNS server did not answer',
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was closed without an answer',
  EPIPE: 'the connection was closed without an answer',
  ETIMEDOUT: 'the connection timed out',
  EHOSTUNREACH: 'there is no route to it',
  ENETUNREACH: 'there is no route to it',
  EPROTO: 'the TLS handshake failed',
  ERR_SSL_WRONG_VERSION_NUMBER: 'the TLS handshake failed',
  CERT_HAS_EXPIRED: "its TLS certificate has expired, by this machine's clock",
  CERT_NOT_YET_VALID: "its TLS certificate is not valid yet, by this machine's clock",
  ERR_TLS_CERT_ALTNAME_INVALID: 'its TLS certificate is for another name',
  ERR_INVALID_CHAR: 'the API key has a character that HTTP cannot carry',
}
const UNKNOWN_AUTHORITY = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_UNTRUSTED/
const TRUST_HINT = 'If your network has a certificate authority of its own, name its file in NODE_EXTRA_CA_CERTS.'

/** With no hint, core gives the one that suits the request. */
export const networkFailure = (cause: string, hint = ''): SafeError => networkError(cause, hint)

/** The SOCKS client keeps only the message of a system error. */
const codeIn = (error: unknown): string => codeOf(error) ?? /^\w+ (E[A-Z_]+)\b/.exec(messageOf(error))?.[1] ?? ''

export function connectionFailure(error: unknown): SafeError {
  const code = codeIn(error)
  if (UNKNOWN_AUTHORITY.test(code))
    return networkFailure('its TLS certificate is not from a trusted authority', TRUST_HINT)
  if (code.startsWith('HPE_')) return networkFailure('its answer is not valid HTTP')
  return networkFailure(CAUSES[code] ?? (code ? `the connection failed with ${code}` : 'the connection failed'))
}

const proxyHint = (variable: string): string =>
  `Check ${variable}, or list the host in NO_PROXY to go around the proxy.`

const loginRefused = (variable: string): SafeError =>
  networkFailure(
    `the proxy in ${variable} wants a valid user and password`,
    `Put them in ${variable}, percent-encoded, as user:password@ before the host.`,
  )

export function proxyRefusal(variable: string, status: number): SafeError {
  if (status === 407) return loginRefused(variable)
  return networkFailure(`the proxy in ${variable} would not connect to it (HTTP ${status})`, proxyHint(variable))
}

export function proxyFailure(variable: string, error: unknown): SafeError {
  if (/^(Socks5 Authentication failed|.*no accepted authentication)/i.test(messageOf(error)))
    return loginRefused(variable)
  const [, reason] = /^Socks\d proxy rejected connection - \(?(\w+)/i.exec(messageOf(error)) ?? []
  if (reason) return networkFailure(`the proxy in ${variable} would not connect to it (${reason})`, proxyHint(variable))
  const { message, hint } = connectionFailure(error)
  return networkFailure(`the proxy in ${variable} failed: ${message}`, hint || proxyHint(variable))
}
