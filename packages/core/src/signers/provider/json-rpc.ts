import type { Context } from '../../context.js'
import { hasCode, walletError } from '../../errors.js'
import { isObject } from '../../is-object.js'
import { assertOnline } from '../../network/connect.js'
import { type HttpReply, jsonOf, maskUrl, sendHttp, withoutUrlSecrets } from '../../network/http.js'
import type { WalletReply } from '../../ports/extensions.js'
import type { Provider } from './provider.js'
import { CODES } from './replies.js'

/** Frame grants access by origin, and all callers without one share a grant. No remote site can have this one. */
const ORIGIN = 'http://safe-cli.localhost'
const PERSON_SECONDS = 3600
const HINT = 'Check that the signer is running at that address, and reject any request that it still shows.'

/** The status is not asked first: Frame refuses with 401, and Web3Signer with 400, each with a JSON-RPC error. */
function readReply(reply: HttpReply, url: string): WalletReply {
  const body = jsonOf(reply)
  const { result, error } = isObject(body) ? body : { result: undefined, error: undefined }
  if (isObject(error) && (result === undefined || result === null)) {
    const message = typeof error.message === 'string' ? withoutUrlSecrets(error.message, url) : 'no reason'
    const code = typeof error.code === 'number' ? error.code : undefined
    // A locked Frame answers with the code for a person's refusal.
    return { error: { code: message === 'No Frame account selected' ? CODES.unauthorized : code, message } }
  }
  if (reply.status === 200 && result !== undefined && !error) return { result }
  throw walletError(
    `The signer (${maskUrl(url)}) answered with HTTP ${reply.status}, and not in JSON-RPC.`,
    'Check its address, and any password or key in that.',
  )
}

/** One call to a request, since Frame never answers a batch. */
export async function jsonRpcProvider(
  context: Context,
  url: string,
  timeoutSeconds = PERSON_SECONDS,
): Promise<Provider> {
  await assertOnline(context, `the signer at ${maskUrl(url)}`)
  let origin: Record<string, string> = { origin: ORIGIN }
  let id = 0

  async function post(method: string, params: readonly unknown[]): Promise<HttpReply> {
    const headers = { 'content-type': 'application/json', ...origin }
    const body = JSON.stringify({ jsonrpc: '2.0', id: ++id, method, params })
    const request = { url, method: 'POST', headers, body, repeatable: false, timeoutSeconds }
    try {
      return await sendHttp(context, { ...request, peer: 'The signer', hint: HINT })
    } catch (error) {
      throw hasCode(error, 'network') ? walletError(error.message, error.hint) : error
    }
  }

  return {
    kind: 'rpc',
    label: `the signer at ${maskUrl(url)}`,
    async request(method, params) {
      const reply = await post(method, params)
      // Web3Signer takes a caller with an origin for a web page. The first request is only ever a read.
      if (reply.status !== 403 || id > 1) return readReply(reply, url)
      origin = {}
      return readReply(await post(method, params), url)
    },
  }
}
