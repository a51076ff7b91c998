import type { IncomingMessage } from 'node:http'
import { pipeline, type Readable } from 'node:stream'
import type { FetchResponse } from '@safe-cli/core/adapter'
import { codeOf } from '../system-error.js'
import { networkFailure } from './failures.js'

export const ACCEPTED_ENCODINGS = 'gzip, br'

/** The body is unpacked only as fast as it is read, so the reader's limit on size holds for what it unpacks to. */
async function unpacked(message: IncomingMessage): Promise<Readable> {
  const encoding = message.headers['content-encoding']?.toLowerCase() ?? ''
  const isEmpty = message.statusCode === 204 || message.headers['content-length'] === '0'
  if (isEmpty || !['gzip', 'x-gzip', 'deflate', 'br'].includes(encoding)) return message
  const zlib = await import('node:zlib')
  // A failure of either stream reaches the reader through the last one.
  return pipeline(message, encoding === 'br' ? zlib.createBrotliDecompress() : zlib.createUnzip(), () => {})
}

export async function responseOf(message: IncomingMessage, signal: AbortSignal): Promise<FetchResponse> {
  const chunks: AsyncIterator<Uint8Array, undefined> = (await unpacked(message))[Symbol.asyncIterator]()

  async function read(): Promise<{ done: boolean; value?: Uint8Array }> {
    try {
      const { done = false, value } = await chunks.next()
      // Node discards the rest of an aborted reply, which must not pass for its end.
      signal.throwIfAborted()
      return { done, value }
    } catch (error) {
      const isCutShort = ['ECONNRESET', 'ERR_STREAM_PREMATURE_CLOSE', 'Z_BUF_ERROR'].includes(codeOf(error) ?? '')
      throw networkFailure(isCutShort ? 'it was cut short' : 'it is damaged')
    }
  }

  return {
    status: message.statusCode ?? 0,
    headers: { get: (name) => message.headersDistinct[name.toLowerCase()]?.join(', ') ?? null },
    body: { getReader: () => ({ read }) },
  }
}
