import type { ClientRequest, IncomingMessage } from 'node:http'
import type { Fetch } from '@safe-cli/core'
import type { FetchInit } from '@safe-cli/core/adapter'
import { codeOf } from '../system-error.js'
import { connectionFailure, networkFailure, proxyFailure, proxyRefusal } from './failures.js'
import { type Environment, type ProxySetting, proxyFor } from './proxy-settings.js'
import { ACCEPTED_ENCODINGS, responseOf } from './reply.js'
import { createRoute, type Route } from './routes.js'

// Some gateways refuse a request with no user agent. This one does not tell them that its user signs for a Safe.
const DEFAULT_HEADERS = { accept: '*/*', 'accept-encoding': ACCEPTED_ENCODINGS, 'user-agent': 'node' }

/** The peer had closed a kept connection, or closed it just as it was used again. */
class StaleConnection extends Error {}

function open(route: Route, target: URL, { method, headers, body }: FetchInit): ClientRequest {
  // As the standard `fetch` does, forgive the line break that often ends a pasted key.
  const trimmed = Object.entries(headers).map(([name, value]) => [name, value.trim()])
  // Node works out the length for a POST, but would send the body of a DELETE without one.
  if (body !== undefined) trimmed.push(['content-length', String(Buffer.byteLength(body))])
  try {
    return route.open(target, method, { ...DEFAULT_HEADERS, ...Object.fromEntries(trimmed) })
  } catch (error) {
    throw connectionFailure(error)
  }
}

/** Sends one request, once, and waits for the head of its reply. */
function exchange(
  route: Route,
  proxy: ProxySetting | undefined,
  target: URL,
  init: FetchInit,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    init.signal.throwIfAborted()
    const request = open(route, target, init)
    let isTunnelOpen = false

    // A request that still waits for its tunnel emits nothing when it is destroyed.
    const fail = (error: unknown): void => {
      reject(error)
      request.destroy()
    }
    const abort = (): void => fail(init.signal.reason)
    init.signal.addEventListener('abort', abort)
    request.on('close', () => {
      init.signal.removeEventListener('abort', abort)
      reject(networkFailure('the connection was closed without an answer'))
    })

    request.on('proxy', () => {
      isTunnelOpen = true
    })
    // Left alone, the agent would pass the proxy's refusal off as the host's reply.
    request.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
      if (proxy && statusCode !== 200) fail(proxyRefusal(proxy.variable, statusCode))
    })
    request.on('error', (error) => {
      if (request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '')) reject(new StaleConnection())
      else if (proxy && !isTunnelOpen && !request.reusedSocket) reject(proxyFailure(proxy.variable, error))
      else reject(connectionFailure(error))
    })
    request.on('response', (message) => {
      if (proxy && !route.isTunnel && message.statusCode === 407) fail(proxyRefusal(proxy.variable, 407))
      else resolve(message)
    })
    request.end(init.body)
  })
}

/** The fetch port over `node:http`. Node's own `fetch` is slow to load, and ignores the proxies that `env` names. */
export function createNodeFetch(env: Environment): Fetch {
  const keptRoutes = new Map<string, Promise<Route>>()

  return async (url, init) => {
    const target = new URL(url)
    const proxy = proxyFor(target, env)
    // A kept connection can be lost with no way to tell whether the request arrived, so it carries only what may be repeated.
    if (init.repeatable) {
      const kept = keptRoutes.get(target.origin) ?? createRoute(target, proxy?.url, true)
      keptRoutes.set(target.origin, kept)
      try {
        return await responseOf(await exchange(await kept, proxy, target, init), init.signal)
      } catch (error) {
        if (!(error instanceof StaleConnection)) throw error
      }
    }
    const fresh = await createRoute(target, proxy?.url, false)
    return responseOf(await exchange(fresh, proxy, target, init), init.signal)
  }
}
