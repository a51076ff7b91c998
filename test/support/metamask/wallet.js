// A wallet whose requests are parsed, validated and signed by MetaMask's own code. Grants, the lock, switching chains
// and broadcasting are written here, because MetaMask publishes them only as parts of its whole extension.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { compileFunction } from 'node:vm'
import { numberToHex } from 'viem'

// The validator takes one constant from each of these, and they would double the packages to install.
const CONSTANTS = {
  '@metamask/approval-controller': { ORIGIN_METAMASK: 'metamask' },
  '@metamask/keyring-controller': { SignTypedDataVersion: { V1: 'V1', V3: 'V3', V4: 'V4' } },
}

/** The package does not export it. */
function loadValidator(folder) {
  const path = join(folder, 'node_modules/@metamask/signature-controller/dist/utils/validation.cjs')
  const exports = {}
  const require = (name) => CONSTANTS[name] ?? createRequire(path)(name)
  compileFunction(readFileSync(path, 'utf8'), ['exports', 'require'])(exports, require)
  return exports.validateTypedSignatureRequest
}

/** It holds the keys of `people`, and sends to `chain`. Tests change its `state`, and `reset` puts that back. */
export function createWallet(folder, chain, people) {
  const require = createRequire(join(folder, 'package.json'))
  const { createWalletMiddleware } = require('@metamask/eth-json-rpc-middleware')
  const { signTypedData } = require('@metamask/eth-sig-util')
  const { createAsyncMiddleware, createScaffoldMiddleware, JsonRpcEngine } = require('@metamask/json-rpc-engine')
  const { providerErrors, rpcErrors } = require('@metamask/rpc-errors')
  const validate = loadValidator(folder)

  const state = {}
  const reset = () =>
    Object.assign(state, {
      selected: people[0],
      chainId: '0x1',
      chains: ['0x1', numberToHex(chain.chainId)],
      isLocked: false,
      grants: new Set(),
      /** The methods for which a window was shown. */
      windows: [],
      /** Whether the user confirms a window. */
      user: async () => true,
    })
  reset()

  async function askUser({ method }) {
    state.windows.push(method)
    if (!(await state.user(method))) throw providerErrors.userRejectedRequest()
  }

  const getAccounts = async ({ origin }) =>
    state.grants.has(origin) && !state.isLocked ? [state.selected.address.toLowerCase()] : []

  const ownMethods = {
    metamask_getProviderState: async (request) => ({
      accounts: await getAccounts(request),
      chainId: state.chainId,
      networkVersion: `${Number(state.chainId)}`,
      isConnected: true,
    }),
    eth_chainId: () => state.chainId,
    eth_getBlockByNumber: ({ method, params }) => chain.request(method, ...params),
    async eth_requestAccounts(request) {
      // What MetaMask says while an earlier unlock window is still open.
      if (state.isLocked === 'with a window open')
        throw rpcErrors.resourceUnavailable('Already processing eth_requestAccounts. Please wait.')
      if (state.isLocked || !state.grants.has(request.origin)) await askUser(request)
      state.isLocked = false
      state.grants.add(request.origin)
      return getAccounts(request)
    },
    async wallet_switchEthereumChain(request) {
      const [{ chainId }] = request.params
      if (!state.chains.includes(chainId))
        throw providerErrors.custom({ code: 4902, message: `Unrecognized chain ID "${chainId}".` })
      if (chainId !== state.chainId) await askUser(request)
      state.chainId = chainId
      return null
    },
  }

  async function processTypedMessageV4(messageData, request, version) {
    const internalAccounts = people.map(({ address }) => address)
    validate({ currentChainId: state.chainId, internalAccounts, messageData, request, version })
    await askUser(request)
    const privateKey = Buffer.from(state.selected.key.slice(2), 'hex')
    return signTypedData({ privateKey, data: JSON.parse(messageData.data), version })
  }

  async function processTransaction(transaction, request) {
    if (transaction.chainId !== state.chainId) throw rpcErrors.invalidParams('chainId must match the connected chainId')
    await askUser(request)
    return chain.request('eth_sendTransaction', transaction)
  }

  const asMiddleware = (answer) =>
    createAsyncMiddleware(async (request, response) => {
      response.result = await answer(request)
    })
  const engine = new JsonRpcEngine()
  engine.push(
    createScaffoldMiddleware(
      Object.fromEntries(Object.entries(ownMethods).map(([method, answer]) => [method, asMiddleware(answer)])),
    ),
  )
  engine.push(createWalletMiddleware({ getAccounts, processTypedMessageV4, processTransaction }))
  return { state, reset, handle: (request) => engine.handle(request) }
}
