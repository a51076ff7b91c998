import { brotliCompressSync, constants, deflateSync, gzipSync } from 'node:zlib'
import { serve } from './servers.js'

const PACKERS = {
  gzip: gzipSync,
  deflate: deflateSync,
  br: (content) => brotliCompressSync(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } }),
  identity: (content) => content,
}
const TEXT = '€'.repeat(100_000)

const sendPacked = (response, encoding, content) =>
  response.writeHead(200, { 'content-encoding': encoding }).end(PACKERS[encoding](content))

const CUT_HEADERS = { sized: { 'content-length': 1000 }, chunked: {}, gzip: { 'content-encoding': 'gzip' } }

const ANSWERS = {
  echo(response, _, { method, url, headers, body }) {
    const { authorization, 'content-length': length } = headers
    response.end(JSON.stringify({ method, url, authorization, length, body, hasUserAgent: 'user-agent' in headers }))
  },
  busy: (response) => response.writeHead(429, { 'retry-after': '3' }).end('slow down'),
  empty: (response) => response.writeHead(204, { 'content-encoding': 'gzip' }).end(),
  packed: (response, encoding) => sendPacked(response, encoding, TEXT),
  huge: (response, encoding) => sendPacked(response, encoding, Buffer.alloc(33 * 2 ** 20, ' ')),
  cut(response, kind) {
    const start = kind === 'gzip' ? gzipSync(TEXT).subarray(0, 100) : '[1]'
    response.writeHead(200, CUT_HEADERS[kind]).write(start, () => response.socket.end())
  },
  // These two arrive whole, as far as HTTP can tell.
  shortened: (response, encoding) =>
    response.writeHead(200, { 'content-encoding': encoding }).end(PACKERS[encoding](TEXT).subarray(0, -4)),
  damaged: (response, encoding) => response.writeHead(200, { 'content-encoding': encoding }).end('plain text'),
  moved: (response) => response.writeHead(307, { location: '/echo' }).end(),
  silent() {},
  endless: (response) => response.write('['),
}

/** The other end of the fetch port's conformance suite. */
export const startFetchPeer = () =>
  serve((request, response) => {
    response.setHeader('access-control-allow-origin', '*')
    response.setHeader('access-control-allow-headers', 'authorization')
    response.setHeader('access-control-expose-headers', '*')
    if (request.method === 'OPTIONS') return response.end()
    const [, name, variant] = request.url.split(/[/?]/)
    return ANSWERS[name](response, variant, request)
  })
