import { expect, test } from 'vitest'
import { proxyFor } from './proxy-settings.js'

const PROXY = 'http://proxy.test:3128'
const variableFor = (url, env) => proxyFor(new URL(url), env)?.variable

test.each([
  ['https://rpc.test', { HTTPS_PROXY: PROXY, HTTP_PROXY: PROXY, all_proxy: PROXY }, 'HTTPS_PROXY'],
  ['http://rpc.test', { HTTPS_PROXY: PROXY, HTTP_PROXY: PROXY, all_proxy: PROXY }, 'HTTP_PROXY'],
  ['https://rpc.test', { HTTPS_PROXY: PROXY, https_proxy: PROXY }, 'https_proxy'],
  ['https://rpc.test', { https_proxy: '', HTTP_PROXY: PROXY, ALL_PROXY: PROXY }, 'ALL_PROXY'],
  ['https://rpc.test', { HTTP_PROXY: PROXY }, undefined],
  ['https://rpc.test', { HTTPS_PROXY: PROXY, no_proxy: 'rpc.test', NO_PROXY: 'other.test' }, undefined],
])('%s with %o goes by %s', (url, env, variable) => expect(variableFor(url, env)).toBe(variable))

test('loopback never goes through a proxy, but a name that looks like it does', () => {
  const isProxied = (host) => variableFor(`http://${host}:8545`, { ALL_PROXY: PROXY }) !== undefined
  const own = ['localhost', 'LOCALHOST.', 'a.localhost', '127.9.0.1', '127.1', '0.0.0.0', '[::1]', '[::ffff:127.0.0.1]']
  expect(own.filter(isProxied)).toEqual([])
  const others = ['localhost.test', 'notlocalhost', '127.0.0.1.test', '[2001:db8::1]']
  expect(others.filter(isProxied)).toEqual(others)
})

test.each([
  ['a.test, RPC.test', 'rpc.test', 'myrpc.test'],
  ['rpc.test', 'eu.rpc.test', 'rpc.test.test'],
  ['.rpc.test', 'rpc.test', 'myrpc.test'],
  ['a.test *.rpc.test,', 'eu.rpc.test.', 'other.test.'],
  ['rpc.test:443', 'rpc.test', 'rpc.test:8545'],
  ['192.0.2.1,2.2', '192.0.2.1', '192.0.2.2'],
  ['192.0.2.0/25,192.0.2.0/99,192.0.2.0/', '192.0.2.127', '192.0.2.128'],
  ['2001:db8::/48', '[2001:db8::5]', '[2001:db8:1::5]'],
  ['2001:db8::1', '[2001:db8::1]', '192.0.2.1'],
  ['[2001:db8::1]:8545', '[2001:db8::1]:8545', '[2001:db8::1]'],
])('NO_PROXY=%s exempts %s and not %s', (list, exempt, proxied) => {
  const env = { HTTPS_PROXY: PROXY, NO_PROXY: list }
  expect([exempt, proxied].map((host) => variableFor(`https://${host}`, env))).toEqual([undefined, 'HTTPS_PROXY'])
})

test('NO_PROXY=* exempts everything', () => {
  expect(variableFor('https://rpc.test', { HTTPS_PROXY: PROXY, NO_PROXY: '*' })).toBe(undefined)
})

test('a proxy with no scheme is an HTTP one', () => {
  expect(proxyFor(new URL('https://rpc.test'), { HTTPS_PROXY: 'proxy.test:3128' }).url.href).toBe(`${PROXY}/`)
})

test.each(['ftp://proxy.test', 'http://', 'socks5://', 'http://me:100%@proxy.test', 'http://me:a#b@proxy.test'])(
  '%s is refused without being repeated',
  (value) => {
    expect(() => variableFor('https://rpc.test', { ALL_PROXY: value })).toThrow(
      /^ALL_PROXY is not the URL of an HTTP or SOCKS proxy$/,
    )
  },
)
