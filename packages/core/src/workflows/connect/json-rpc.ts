import { hasCode, messageOf, SafeError } from '../../errors.js'
import { isObject } from '../../is-object.js'
import { brief } from '../../view/harmless.js'
import { RpcFault } from './rpc-fault.js'

const MOST_IN_BATCH = 500

export type Method = (...params: unknown[]) => unknown

function errorOf(error: unknown): object {
  if (error instanceof RpcFault) return { code: error.code, message: error.message, data: error.data }
  if (hasCode(error, 'bad-input')) return errorOf(new RpcFault('invalid-params', error.message))
  const message = error instanceof SafeError ? `${error.message} ${error.hint}` : brief(messageOf(error), 300)
  return errorOf(new RpcFault('refused', message))
}

const failure = (error: unknown, id: unknown = null): object => ({ jsonrpc: '2.0', id, error: errorOf(error) })

/** `undefined` for a notification, which gets no reply. */
async function answerOne(request: unknown, methodNamed: (name: string) => Method): Promise<object | undefined> {
  const { id, method, params } = isObject(request) ? request : ({} as Record<string, unknown>)
  const hasId = id === null || typeof id === 'string' || typeof id === 'number'
  if (typeof method !== 'string' || (id !== undefined && !hasId))
    return failure(new RpcFault('invalid-request', 'This is not a JSON-RPC request.'), hasId ? id : null)
  try {
    const list = params ?? []
    if (!Array.isArray(list) || list.length > 8) throw new RpcFault('invalid-params', 'params is not a short list.')
    const result = (await methodNamed(method)(...list)) ?? null
    return hasId ? { jsonrpc: '2.0', id, result } : undefined
  } catch (error) {
    return hasId ? failure(error, id) : undefined
  }
}

async function answerAll(body: string, methodNamed: (name: string) => Method): Promise<object | undefined> {
  let parsed: unknown
  try {
    parsed = JSON.parse(body)
  } catch {
    return failure(new RpcFault('parse', 'The body is not JSON.'))
  }
  if (!Array.isArray(parsed)) return answerOne(parsed, methodNamed)
  if (parsed.length === 0) return failure(new RpcFault('invalid-request', 'The batch is empty.'))
  if (parsed.length > MOST_IN_BATCH)
    return failure(new RpcFault('over-limit', `A batch holds at most ${MOST_IN_BATCH} requests.`))
  const replies = (await Promise.all(parsed.map((request) => answerOne(request, methodNamed)))).filter(Boolean)
  return replies.length > 0 ? replies : undefined
}

/** The body of the reply to a request or a batch. It never throws. */
export const answerBody = async (body: string, methodNamed: (name: string) => Method): Promise<string> =>
  JSON.stringify(await answerAll(body, methodNamed)) ?? ''
