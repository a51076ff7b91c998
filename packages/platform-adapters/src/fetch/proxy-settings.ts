import { BlockList, isIP } from 'node:net'
import type { Platform } from '@safe-cli/core'
import { networkError } from '@safe-cli/core/adapter'
import { hostOf, isLoopback, portOf } from './addresses.js'

export type Environment = Platform['env']

export interface ProxySetting {
  /** The variable that names the proxy. Errors show this, since the URL can hold a password. */
  variable: string
  url: URL
}

const PROTOCOLS = ['http:', 'https:', 'socks:', 'socks4:', 'socks4a:', 'socks5:', 'socks5h:']

/** The first of the variables that is not empty. As in curl, lower case comes first. */
function firstSet(env: Environment, ...names: string[]): { variable: string; value: string } | undefined {
  for (const variable of names.flatMap((name) => [name, name.toUpperCase()])) {
    const value = env[variable]?.trim()
    if (value) return { variable, value }
  }
  return undefined
}

/** `range` is one address, or a block such as 10.0.0.0/8. */
function isInRange(address: string, range: string): boolean {
  const version = isIP(address)
  const [family, allBits] = version === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const)
  const [start = '', bits = String(allBits)] = range.split('/')
  if (isIP(start) !== version || !/^\d+$/.test(bits) || Number(bits) > allBits) return false
  const block = new BlockList()
  block.addSubnet(start, Number(bits), family)
  return block.check(address, family)
}

function matchesEntry(target: URL, entry: string): boolean {
  if (entry === '*') return true
  // An IPv6 address has colons of its own, so it needs brackets before a port.
  const [, pattern = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? []
  if (port !== undefined && Number(port) !== portOf(target)) return false
  const host = hostOf(target).replace(/\.$/, '')
  if (isIP(host)) return isInRange(host, pattern)
  const domain = pattern.replace(/^\*?\./, '').replace(/\.$/, '')
  return host === domain || host.endsWith(`.${domain}`)
}

function isExempt(target: URL, env: Environment): boolean {
  const list = firstSet(env, 'no_proxy')?.value ?? ''
  const entries = list.toLowerCase().split(/[\s,]+/)
  return entries.some((entry) => entry !== '' && matchesEntry(target, entry))
}

function parseProxy(value: string): URL | undefined {
  try {
    const url = new URL(value.includes('://') ? value : `http://${value}`)
    // This throws for a stray % in the user or the password.
    decodeURIComponent(`${url.username}:${url.password}`)
    return PROTOCOLS.includes(url.protocol) && url.hostname !== '' ? url : undefined
  } catch {
    return undefined
  }
}

/** The proxy that a request must go through, if any. One that is set wrongly is an error, and is never gone around. */
export function proxyFor(target: URL, env: Environment): ProxySetting | undefined {
  if (isLoopback(target)) return undefined
  const setting = firstSet(env, target.protocol === 'https:' ? 'https_proxy' : 'http_proxy', 'all_proxy')
  if (!setting || isExempt(target, env)) return undefined
  const url = parseProxy(setting.value)
  if (url) return { variable: setting.variable, url }
  throw networkError(
    `${setting.variable} is not the URL of an HTTP or SOCKS proxy`,
    'Write it as http://host:port or socks5://host:port, with any user and password percent-encoded.',
  )
}
