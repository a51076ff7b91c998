import { cancelled, networkError, SafeError, unlessThrows } from '../errors.js'
import type { Fetch } from '../ports/fetch.js'
import { onAbort, throwIfCancelled } from '../waiting.js'

const MAX_REPLY_BYTES = 32 * 1024 * 1024
const KEY_LIKE_LABEL = /(?=[\w-]*\d)[\w-]{20,}(?=\.)/g

export interface HttpRequest {
  url: string
  method?: string
  headers?: Record<string, string>
  body?: string
  /** Whether sending it twice is harmless. By default only a GET is. */
  repeatable?: boolean
  /** Starts each error's sentence, as in "The RPC for Ethereum". */
  peer: string
  /** What to do when the peer cannot be reached. */
  hint: string
  timeoutSeconds: number
}

export interface HttpReply {
  status: number
  header(name: string): string | null
  text: string
}

/** A URL without the parts that can hold an API key: the user, the path, the query and any key-like host label. */
export function maskUrl(url: string): string {
  const { origin, pathname, search, username } = new URL(url)
  const host = origin.replace(KEY_LIKE_LABEL, '…')
  return pathname.length > 1 || search || username ? `${host}/…` : host
}

/** Removes from a peer's words any part of our URL that could be a key, since errors often repeat the request. */
export function withoutUrlSecrets(text: string, url: string): string {
  const { origin, pathname, search, username, password } = new URL(url)
  const parts = [password, username, ...`${pathname}${search}`.split(/[/?&=]/).filter((part) => part.length >= 8)]
  // A peer may quote them as they were sent, or as it read them.
  const decoded = parts.map((part) => unlessThrows(() => decodeURIComponent(part)) ?? part)
  const login = splitCredentials(url).headers.authorization?.slice('Basic '.length) ?? ''
  return [login, ...parts, ...decoded, ...(origin.match(KEY_LIKE_LABEL) ?? [])]
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .reduce((scrubbed, part) => scrubbed.replaceAll(part, '…'), text)
}

export const jsonOf = ({ text }: HttpReply): unknown => unlessThrows(() => JSON.parse(text))

/** `fetch` refuses a URL with a user and a password in it. */
function splitCredentials(address: string): { url: string; headers: Record<string, string> } {
  const url = new URL(address)
  if (!url.username && !url.password) return { url: address, headers: {} }
  const decoded = `${url.username}:${url.password}`.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  )
  url.username = ''
  url.password = ''
  return { url: url.href, headers: { authorization: `Basic ${btoa(decoded)}` } }
}

/** One request, bounded in time and size. A redirect is never followed: it could lead to a host that nobody configured. */
export async function sendHttp(
  { fetch, signal }: { fetch: Fetch; signal: AbortSignal },
  request: HttpRequest,
): Promise<HttpReply> {
  throwIfCancelled(signal)
  const fail = (problem: string, hint = request.hint): SafeError =>
    networkError(`${request.peer} (${maskUrl(request.url)}) ${problem}.`, hint)
  const controller = new AbortController()
  const abort = (): void => controller.abort()
  const timer = setTimeout(abort, request.timeoutSeconds * 1000)
  const stopListening = onAbort(signal, abort)
  let refusal: SafeError | undefined
  let problem = 'cannot be reached'
  try {
    const { url, headers } = splitCredentials(request.url)
    const { method = 'GET', body, repeatable = method === 'GET' } = request
    const response = await fetch(url, {
      method,
      body,
      repeatable,
      headers: { ...headers, ...request.headers },
      redirect: 'manual',
      signal: controller.signal,
    })
    // Browsers hide a redirect behind status 0.
    if (response.status === 0 || (response.status >= 300 && response.status < 400)) {
      refusal = fail('answered with a redirect, which is not followed', 'Configure the address that it leads to.')
      throw refusal
    }
    problem = 'sent a reply that cannot be read'
    const reader = response.body?.getReader()
    const decoder = new TextDecoder()
    let [text, received] = ['', 0]
    for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
      received += chunk.value.length
      if (received > MAX_REPLY_BYTES) {
        refusal = fail(`sent more than ${MAX_REPLY_BYTES / 2 ** 20} MB in one reply`)
        throw refusal
      }
      text += decoder.decode(chunk.value, { stream: true })
    }
    return { status: response.status, header: (name) => response.headers.get(name), text }
  } catch (error) {
    if (signal.aborted) throw cancelled()
    if (refusal) throw refusal
    if (controller.signal.aborted) throw fail(`did not finish answering within ${request.timeoutSeconds} seconds`)
    throw error instanceof SafeError ? fail(`${problem}: ${error.message}`, error.hint || request.hint) : fail(problem)
  } finally {
    clearTimeout(timer)
    stopListening()
    if (refusal) abort()
  }
}

/** Milliseconds to wait after being told to slow down for the `attempt`th time, counted from 0. */
export function backOff(attempt: number, reply?: HttpReply): number {
  const asked = Number(reply?.header('retry-after')) * 1000
  return Math.min(Math.max(asked || 0, 250 * 2 ** attempt), 10_000)
}
