// JSON-RPC signers on loopback, written from their sources. anvil's unlocked accounts sign behind each.
import { numberToHex } from 'viem'
import { refusal, sendJson, serve } from './servers.js'

export const NOT_FOUND = refusal('Method not found', -32601)

const forwardTo = (chain) => async (call) => {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(call) }
  const { result, error } = await (await fetch(chain.url, init)).json()
  return error ? { error } : { result }
}

/** Tests change `state`. One of its `answers`, by method, takes the place of the signer's own. */
async function startSigner(initial, handle) {
  const state = {}
  const server = await serve(async ({ body, headers }, response) => {
    const call = JSON.parse(body)
    if (Array.isArray(call)) return
    const own = (changed = call) => handle(changed, headers.origin, state)
    const reply = await (state.answers[call.method]?.(call, own, response) ?? own())
    const { status = 200, ...answer } = reply
    if (status === 403) response.writeHead(403).end('CORS Rejected - Invalid origin')
    else sendJson(response, { jsonrpc: '2.0', id: call.id, ...answer }, status)
  })
  function reset() {
    Object.assign(state, { answers: {} }, initial())
    server.requests.length = 0
  }
  reset()
  const calls = () => server.requests.map(({ body }) => JSON.parse(body))
  return { ...server, state, reset, calls, methods: () => calls().map(({ method }) => method) }
}

const FRAME_GUARDS = ['eth_accounts', 'eth_requestAccounts', 'eth_signTypedData_v4', 'eth_sendTransaction']

/** Frame grants access by origin, starts each origin on chain 1, and signs only for the selected account. */
export function startFrame(chain, person) {
  const forward = forwardTo(chain)
  const initial = () => ({ selected: person, isDenied: false, chainId: '0x1', chains: [numberToHex(chain.chainId)] })
  return startSigner(initial, (call, origin, state) => {
    const { method, params } = call
    if (FRAME_GUARDS.includes(method) && (!state.selected || state.isDenied)) {
      const name = origin?.replace(/^https?:\/\//, '') ?? 'Unknown'
      const denial = `Permission denied, approve ${name} in Frame to continue`
      return { status: 401, ...refusal(state.selected ? denial : 'No Frame account selected', 4001) }
    }
    if (method.endsWith('ccounts')) return { result: [state.selected.address.toLowerCase()] }
    if (method === 'eth_chainId') return { result: state.chainId }
    if (method === 'eth_signTransaction') return NOT_FOUND
    if (method !== 'wallet_switchEthereumChain') return forward(call)
    if (!state.chains.includes(params[0].chainId)) return refusal('Chain does not exist', 4902)
    state.chainId = params[0].chainId
    return { result: null }
  })
}

/** Web3Signer refuses an origin, has its own name for typed data, and passes what it lacks to a node with no keys. */
export function startWeb3Signer(chain, people) {
  const forward = forwardTo(chain)
  return startSigner(
    () => ({ people }),
    (call, origin, state) => {
      const { method, params } = call
      if (origin) return { status: 403 }
      if (method === 'health_status') return { result: 'OK' }
      if (method === 'eth_accounts') return { result: state.people.map(({ address }) => address.toLowerCase()) }
      if (method === 'eth_signTypedData') return forward({ ...call, method: 'eth_signTypedData_v4' })
      if (method === 'eth_sendTransaction' && !params[0].gasPrice && !params[0].maxFeePerGas)
        return { status: 400, ...refusal('Gas price below configured minimum gas price', -32009) }
      return /^wallet_|_v4$|requestAccounts/.test(method) ? NOT_FOUND : forward(call)
    },
  )
}
