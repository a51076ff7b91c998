import type { Fetch } from '../ports/fetch.js'
import { type HttpRequest, maskUrl, sendHttp, withoutUrlSecrets } from './http.js'
import type { RpcTransport } from './rpc-endpoint.js'

/** JSON-RPC over HTTP. No key from the URL comes back in an error. */
export function httpTransport(
  context: { fetch: Fetch; signal: AbortSignal },
  target: Pick<HttpRequest, 'url' | 'peer' | 'hint' | 'timeoutSeconds'>,
): RpcTransport {
  const { url, peer, hint } = target
  const headers = { 'content-type': 'application/json' }
  // Only messages are scrubbed: a key made of hex digits could also occur in a result.
  const scrub = (field: string): string => `"message":${withoutUrlSecrets(field.slice(field.indexOf(':') + 1), url)}`
  return {
    peer: `${peer} (${maskUrl(url)})`,
    hint,
    async post(body) {
      const repeatable = !body.includes('"eth_send')
      const reply = await sendHttp(context, { ...target, method: 'POST', headers, body, repeatable })
      return { ...reply, text: reply.text.replace(/"message"\s*:\s*"(?:[^"\\]|\\.){0,2000}/g, scrub) }
    },
  }
}
