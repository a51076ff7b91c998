import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

/** An HTTP server on a free loopback port. `handle` gets the request with its body read, and the response. */
export async function serve(handle) {
  const requests = []
  const server = createServer(async (request, response) => {
    const seen = {
      method: request.method,
      url: request.url,
      headers: request.headers,
      body: await text(request).catch(() => ''),
    }
    requests.push(seen)
    await handle(seen, response)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    stop() {
      server.closeAllConnections()
      server.close()
    },
  }
}

export function sendJson(response, value, status = 200, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', 'access-control-allow-origin': '*', ...headers })
  response.end(JSON.stringify(value))
}

/**
 * A node in front of a real one. `whole(body, response)` may answer a whole HTTP request by returning true, and
 * `each(call, forward)` may answer or alter single calls.
 */
export async function proxyRpc(chain, { whole, each } = {}) {
  const forward = async (call) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(call) }
    return (await fetch(chain.url, init)).json()
  }
  const answer = async (call) => ({
    jsonrpc: '2.0',
    id: call.id,
    ...((await each(call, forward)) ?? (await forward(call))),
  })
  const server = await serve(async (request, response) => {
    const body = JSON.parse(request.body)
    if (await whole?.(body, response)) return
    if (!each) sendJson(response, await forward(body))
    else sendJson(response, Array.isArray(body) ? await Promise.all(body.map(answer)) : await answer(body))
  })
  return {
    ...server,
    chainId: chain.chainId,
    methods: () => server.requests.map(({ body }) => [JSON.parse(body)].flat().map(({ method }) => method)),
  }
}

export const refusal = (message, code = -32000) => ({ error: { code, message } })
