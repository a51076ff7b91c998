import http, { type Agent, type AgentOptions, type ClientRequest, type RequestOptions } from 'node:http'
import { isIP, type Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import { hostOf, portOf } from './addresses.js'

/** One way to reach one origin, with its own connections. */
export interface Route {
  /** Whether a proxy is first asked to connect. Its agent emits `proxy` on the request once the proxy has answered. */
  isTunnel: boolean
  open(target: URL, method: string, headers: Record<string, string>): ClientRequest
}

// A router may forget an idle connection without a word, and a request on that one would wait out its whole timeout.
const IDLE_MS = 15_000
// By default Node gives up on each of a host's addresses after a quarter of a second, which a distant host can miss.
const CONNECTING = { autoSelectFamilyAttemptTimeout: 1000 }

function closingIdleSockets(agent: Agent): Agent {
  return agent.on('free', (socket: Socket) => socket.setTimeout(IDLE_MS))
}

const clientFor = async (url: URL) => (url.protocol === 'https:' ? (await import('node:https')).default : http)

const pathOf = (url: URL): string => `${url.pathname}${url.search}`

async function directRoute(origin: URL, options: AgentOptions): Promise<Route> {
  const client = await clientFor(origin)
  const agent = closingIdleSockets(new client.Agent(options))
  return { isTunnel: false, open: (target, method, headers) => client.request(target, { method, headers, agent }) }
}

/** Plain HTTP is handed to the proxy whole, because most proxies tunnel only to port 443. */
async function forwardedRoute(proxy: URL, options: AgentOptions): Promise<Route> {
  const client = await clientFor(proxy)
  const host = hostOf(proxy)
  // Otherwise Node would check the proxy's certificate against the name in the Host header.
  const agent = closingIdleSockets(new client.Agent({ ...options, servername: isIP(host) ? '' : host }))
  const login = Buffer.from(decodeURIComponent(`${proxy.username}:${proxy.password}`)).toString('base64')
  const authorization = proxy.username || proxy.password ? { 'proxy-authorization': `Basic ${login}` } : {}
  return {
    isTunnel: false,
    open: (target, method, headers) =>
      client.request({
        host,
        port: portOf(proxy),
        path: `${target.origin}${pathOf(target)}`,
        method,
        headers: { ...headers, ...authorization, host: target.host },
        agent,
      }),
  }
}

async function socksAgent(proxy: URL, options: AgentOptions): Promise<Agent> {
  const { SocksProxyAgent } = await import('socks-proxy-agent')
  // With "h" the proxy looks names up, so that the local resolver does not learn them.
  const agent = new SocksProxyAgent(proxy.href.replace(/^socks5:/, 'socks5h:'), options)
  agent.proxy.host = hostOf(proxy)
  return agent
}

async function connectAgent(proxy: URL, options: AgentOptions): Promise<Agent> {
  const { HttpsProxyAgent } = await import('https-proxy-agent')
  return new HttpsProxyAgent(proxy, options)
}

async function tunnelledRoute(origin: URL, agent: Agent): Promise<Route> {
  const client = await clientFor(origin)
  const { checkServerIdentity } = await import('node:tls')
  const options: RequestOptions & Pick<ConnectionOptions, 'checkServerIdentity'> = {
    agent: closingIdleSockets(agent),
    // For a host that is an IP address, the agents would check the certificate against the proxy's name.
    checkServerIdentity: (_, certificate) => checkServerIdentity(hostOf(origin), certificate),
  }
  return { isTunnel: true, open: (target, method, headers) => client.request(target, { ...options, method, headers }) }
}

/** Node does not let a connection that is kept alive hold the process open. */
export async function createRoute(origin: URL, proxy: URL | undefined, keepAlive: boolean): Promise<Route> {
  const options = { ...CONNECTING, keepAlive }
  if (!proxy) return directRoute(origin, options)
  if (proxy.protocol.startsWith('socks')) return tunnelledRoute(origin, await socksAgent(proxy, options))
  if (origin.protocol === 'https:') return tunnelledRoute(origin, await connectAgent(proxy, options))
  return forwardedRoute(proxy, options)
}
