import type { Context } from '../context.js'
import { configError, networkError, SafeError } from '../errors.js'
import { parseReply } from '../formats/json.js'
import { isObject } from '../is-object.js'
import type { Chain } from '../store/chains.js'
import { readSettings } from '../store/settings.js'
import { brief } from '../view/harmless.js'
import { sleep, withinSeconds } from '../waiting.js'
import { assertOnline } from './connect.js'
import { backOff, type HttpReply, maskUrl, sendHttp, withoutUrlSecrets } from './http.js'

const MAX_SLOW_DOWNS = 5
const MAX_PAGES = 500
/** The hosted service allows two requests a second without a key. */
const KEYLESS_PAUSE_MS = 500

/** The service answered, and said no. */
export class ServiceRefusal extends SafeError {
  constructor(
    peer: string,
    readonly status: number,
    readonly reason: string,
  ) {
    super('network', `${peer} refused (HTTP ${status}): ${reason}`, "The reason is in the service's own words.")
  }
}

export class QuotaUsedUp extends SafeError {
  constructor(peer: string) {
    super(
      'network',
      `${peer} says that the monthly quota is used up.`,
      'Set a key with `safe config set safeApiKey`, or share with `safe tx share`.',
    )
  }
}

function reasonIn(body: unknown): string {
  if (!isObject(body)) return Array.isArray(body) ? body.map(String).join(' ') : 'no reason was given'
  const unnamed = ['detail', 'message', 'exception', 'nonFieldErrors']
  const parts = Object.entries(body).filter(([key]) => key !== 'code' && key !== 'trace')
  return parts.map(([key, value]) => `${unnamed.includes(key) ? '' : `${key}: `}${[value].flat().join(' ')}`).join('; ')
}

/** Requests to one chain's Transaction Service. They, and the key, go to the configured origin and nowhere else. */
export class ServiceClient {
  readonly peer: string
  private lastSent = 0

  private constructor(
    private readonly context: Context,
    private readonly chain: Chain,
    private readonly base: string,
    readonly apiKey: string,
    private readonly timeoutSeconds: number,
  ) {
    this.peer = `The Transaction Service for ${chain.name}`
  }

  static async open(context: Context, chain: Chain): Promise<ServiceClient> {
    await assertOnline(context, 'the Transaction Service')
    if (!chain.serviceUrl) {
      throw configError(
        `No Transaction Service is configured for ${chain.name}.`,
        `Share with \`safe tx share\`, or set one with \`safe config chains edit ${chain.shortName} --service-url <url>\`.`,
      )
    }
    const { safeApiKey, timeout } = await readSettings(context)
    const base = `${chain.serviceUrl.replace(/(\/api)?\/*$/, '')}/api`
    return new ServiceClient(context, chain, base, safeApiKey, Number(timeout))
  }

  /** Runs `read` with a client that has `seconds` for everything: every request, page and back-off. */
  static async within<T>(
    context: Context,
    chain: Chain,
    seconds: number,
    read: (service: ServiceClient) => Promise<T>,
  ): Promise<T> {
    const done = await withinSeconds(seconds, context.signal, async (signal) => ({
      value: await read(await ServiceClient.open({ ...context, signal }, chain)),
    }))
    if (done) return done.value
    throw (await ServiceClient.open(context, chain)).failure(`did not finish answering within ${seconds} seconds`)
  }

  failure(problem: string, hint = 'Try again, or check its address with `safe doctor`.'): SafeError {
    return networkError(`${this.peer} (${maskUrl(this.base)}) ${problem}.`, hint)
  }

  /** The JSON at a path, or `undefined` for a 404. */
  async get(path: string): Promise<unknown> {
    const reply = await this.exchange('GET', this.base + path)
    const body = parseReply(reply.text)
    // The service's own 404 is empty or JSON. A page of HTML means that the address is wrong.
    if (reply.status === 404 && (body !== undefined || reply.text.trim() === '')) return undefined
    return this.bodyOf(reply)
  }

  async send(method: 'POST' | 'DELETE', path: string, body: object): Promise<void> {
    const reply = await this.exchange(method, this.base + path, JSON.stringify(body))
    if (reply.status >= 300 || reply.text.trim() !== '') this.bodyOf(reply)
  }

  /** Every item of every page, or at least the first `limit`. */
  async list(path: string, limit = Number.POSITIVE_INFINITY): Promise<unknown[]> {
    const items: unknown[] = []
    const visited = new Set<string>()
    for (let url: string | undefined = this.base + path; url && items.length < limit; ) {
      if (visited.has(url) || visited.size === MAX_PAGES)
        throw this.failure(`gives pages that do not end within ${MAX_PAGES}`)
      visited.add(url)
      const page = this.bodyOf(await this.exchange('GET', url))
      if (!isObject(page) || !Array.isArray(page.results)) throw this.failure('did not answer with a page of results')
      for (const item of page.results) items.push(item)
      url = page.next ? this.nextPage(path, page.next) : undefined
    }
    return items
  }

  listWithProgress(path: string, limit?: number): Promise<unknown[]> {
    return this.context.ui.progress('Asking the service', () => this.list(path, limit))
  }

  /** Only the link's query is used. Behind a proxy, its scheme, host, port and path are often wrong. */
  private nextPage(path: string, link: unknown): string {
    const query = typeof link === 'string' ? /\?[^#]+/.exec(link)?.[0] : undefined
    if (!query)
      throw this.failure(
        'gives no query for its next page, and a link to another host or path is not followed',
        'The list would be incomplete, so none of it was used.',
      )
    return this.base + path.replace(/\?.*/, '') + query
  }

  private bodyOf(reply: HttpReply): unknown {
    const body = parseReply(reply.text)
    if (reply.status === 401 || reply.status === 403) {
      throw this.failure(
        this.apiKey ? 'does not accept the API key' : 'wants an API key',
        'Set one with `safe config set safeApiKey`, or SAFE_API_KEY.',
      )
    }
    if (body === undefined)
      throw this.failure(
        `answered with HTTP ${reply.status} and ${reply.text.trimStart().startsWith('<') ? 'a web page, not' : 'no'} JSON`,
      )
    if (reply.status < 300) return body
    const reason = withoutUrlSecrets(reasonIn(body), this.base)
    const withoutKey = this.apiKey ? reason.replaceAll(this.apiKey, '…') : reason
    throw new ServiceRefusal(this.peer, reply.status, brief(withoutKey, 600))
  }

  private async exchange(method: string, url: string, body?: string): Promise<HttpReply> {
    const { context, peer, timeoutSeconds, apiKey } = this
    const headers = {
      accept: 'application/json',
      ...(body && { 'content-type': 'application/json' }),
      ...(apiKey && { authorization: `Bearer ${apiKey}` }),
    }
    const hint = `Nothing is known of what it holds. Try again, or check \`safe config chains list --json\` for ${this.chain.shortName}.`
    const pause = !apiKey && new URL(url).hostname === 'api.safe.global' ? KEYLESS_PAUSE_MS : 0
    for (let slowDowns = 0; ; slowDowns++) {
      this.lastSent = Math.max(this.lastSent + pause, Date.now())
      if (pause > 0) await sleep(this.lastSent - Date.now(), context.signal)
      const reply = await sendHttp(context, { url, method, body, headers, peer, hint, timeoutSeconds })
      if (reply.status !== 429) return reply
      if (/quota/i.test(reply.text) || reply.header('x-ratelimit-remaining') === '0') throw new QuotaUsedUp(peer)
      if (slowDowns === MAX_SLOW_DOWNS) throw this.failure('keeps answering that there are too many requests')
      await sleep(backOff(slowDowns, reply), context.signal)
    }
  }

  async assertServesChain(): Promise<void> {
    const about = await this.get('/v1/about/ethereum-rpc/')
    if (!isObject(about)) throw this.failure('is not a Transaction Service', 'Check its address.')
    if (String(about.chain_id) !== this.chain.chainId)
      throw this.failure(
        `serves chain ${brief(String(about.chain_id), 20)}, not chain ${this.chain.chainId}`,
        'Check its address.',
      )
  }
}
