import { getAddress, hashMessage, hashTypedData, isAddress, parseAbi, recoverAddress, zeroAddress } from 'viem'
import { serve } from './servers.js'
import { inContractOrder } from './signing.js'

const abi = parseAbi([
  'function nonce() view returns (uint256)',
  'function getOwners() view returns (address[])',
  'function getThreshold() view returns (uint256)',
  'function getTransactionHash(address,uint256,bytes,uint8,uint256,uint256,uint256,address,address,uint256) view returns (bytes32)',
])
const NUMBERS = ['value', 'safeTxGas', 'baseGas', 'gasPrice', 'nonce', 'operation']

class Refusal {
  constructor(status, body) {
    Object.assign(this, { status, body })
  }
}

const isChecksummed = (address) => isAddress(address ?? '') && getAddress(address) === address

/** As in Python, an integer of any size is written as a bare number. */
const toJson = (value) =>
  JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `bigint:${item}` : item))?.replace(
    /"bigint:(-?\d+)"/g,
    '$1',
  )

function signerOf(hash, signature) {
  const v = Number.parseInt(signature.slice(130), 16)
  return recoverAddress({
    hash: v > 30 ? hashMessage({ raw: hash }) : hash,
    signature: `${signature.slice(0, 130)}${(v > 30 ? v - 4 : v).toString(16)}`,
  })
}

/**
 * The Safe Transaction Service on loopback, with its documented routes, checks, refusals, paging and limits.
 * Hashes and owners come from the real contracts. Tests may reach into `state` to make it lie.
 */
export async function startService(chain) {
  const state = {
    transactions: [],
    messages: [],
    delegates: [],
    history: [],
    tokens: [],
    safes: [],
    pageSize: 200,
    tooFast: 0,
    quota: Infinity,
    key: undefined,
  }
  const read = (address, functionName, args) => chain.client.readContract({ address, abi, functionName, args })
  const now = () => new Date().toISOString()
  const confirmation = (owner, signature) => ({
    owner,
    signature,
    signatureType: 'EOA',
    submissionDate: now(),
    transactionHash: null,
  })
  const found = (list, field, hash) =>
    list.find((entry) => entry[field] === hash) ?? Promise.reject(new Refusal(404, { detail: 'Not found.' }))

  function page(items, url) {
    const [offset, limit] = [
      Number(url.searchParams.get('offset')),
      Math.min(Number(url.searchParams.get('limit') ?? 100), state.pageSize),
    ]
    // `linkBase` is where a service behind a proxy believes itself to be.
    const next = new URL(`${state.linkBase ?? url.origin}${url.pathname}${url.search}`)
    next.searchParams.set('offset', offset + limit)
    return [
      200,
      {
        count: items.length,
        next: offset + limit < items.length ? (state.next ?? next.href) : null,
        previous: null,
        results: items.slice(offset, offset + limit),
      },
    ]
  }

  async function hourlySigners(domain, primaryType, field, value, signature) {
    const types = { [primaryType]: [field, { name: 'totp', type: 'uint256' }] }
    const hashAt = (totp) =>
      hashTypedData({
        domain: { name: 'Safe Transaction Service', version: '1.0', chainId: chain.chainId, ...domain },
        types,
        primaryType,
        message: { [field.name]: value, totp },
      })
    const hour = Math.floor(Date.now() / 3_600_000)
    return Promise.all([hour, hour - 1].map((totp) => signerOf(hashAt(totp), signature)))
  }
  const delegateSigners = (delegate, signature) =>
    hourlySigners({}, 'Delegate', { name: 'delegateAddress', type: 'address' }, delegate, signature)

  async function propose([safe], body) {
    const faults = [
      ...['to', ...NUMBERS, 'contractTransactionHash', 'sender']
        .filter((name) => body[name] === undefined)
        .map((name) => [name, ['This field is required.']]),
      ...['to', 'sender', 'gasToken', 'refundReceiver']
        .filter((name) => body[name] && !isChecksummed(body[name]))
        .map((name) => [name, [`Address ${body[name]} is not checksumed`]]),
      ...(body.signature === '0x' ? [['signature', ['This field may not be blank.']]] : []),
    ]
    if (faults.length > 0) throw new Refusal(422, Object.fromEntries(faults))
    const refuse = (text) => new Refusal(422, { nonFieldErrors: [text] })
    if (state.noDelegatecalls && body.operation === 1) throw refuse('Operation DELEGATE_CALL is not allowed')
    const tx = {
      ...body,
      data: body.data ?? '0x',
      gasToken: body.gasToken ?? zeroAddress,
      refundReceiver: body.refundReceiver ?? zeroAddress,
    }
    const safeTxHash = await read(safe, 'getTransactionHash', inContractOrder(tx))
    if (safeTxHash !== body.contractTransactionHash)
      throw refuse(
        `Contract-transaction-hash=${safeTxHash} does not match provided contract-tx-hash=${body.contractTransactionHash}`,
      )
    if (BigInt(body.nonce) < (await read(safe, 'nonce')))
      throw refuse(`Tx with nonce=${body.nonce} for safe=${safe} already executed`)
    const owners = await read(safe, 'getOwners')
    const delegation = state.delegates.find(
      (each) => each.delegate === body.sender && (each.safe ?? safe) === safe && owners.includes(each.delegator),
    )
    if (!owners.includes(body.sender) && !delegation)
      throw refuse(`Sender=${body.sender} is not an owner or delegate. Current owners=[${owners}]`)
    if (body.signature && (await signerOf(safeTxHash, body.signature)) !== body.sender)
      throw refuse(`Signature does not match sender=${body.sender}`)

    if (!state.transactions.some((each) => each.safeTxHash === safeTxHash)) {
      const numbers = Object.fromEntries(
        NUMBERS.map((name) => [name, name === 'operation' ? body[name] : String(body[name])]),
      )
      const fields = {
        to: body.to,
        data: tx.data === '0x' ? null : tx.data,
        gasToken: body.gasToken ?? null,
        refundReceiver: body.refundReceiver ?? null,
        ...numbers,
      }
      const origin = {
        proposer: delegation?.delegator ?? body.sender,
        proposedByDelegate: delegation?.delegate ?? null,
        submissionDate: now(),
      }
      state.transactions.push({
        safe,
        safeTxHash,
        ...fields,
        ...origin,
        isExecuted: false,
        trusted: Boolean(body.signature),
        confirmationsRequired: 1,
        confirmations: [],
      })
    }
    if (body.signature && !delegation) await confirm([safeTxHash], body)
    return [201]
  }

  async function confirm([hash], { signature }) {
    const entry = await found(state.transactions, 'safeTxHash', hash)
    const owner = await signerOf(hash, signature)
    if (!(await read(entry.safe, 'getOwners')).includes(owner))
      throw new Refusal(400, { signature: [`Signer=${owner} is not an owner.`] })
    if (!entry.confirmations.some((each) => each.owner === owner))
      entry.confirmations.push(confirmation(owner, signature))
    return [201, { signature }]
  }

  async function remove([hash], { signature }) {
    const entry = await found(state.transactions, 'safeTxHash', hash)
    const signers = await hourlySigners(
      { verifyingContract: entry.safe },
      'DeleteRequest',
      { name: 'safeTxHash', type: 'bytes32' },
      hash,
      signature,
    )
    if (!signers.some((signer) => [entry.proposer, entry.proposedByDelegate].includes(signer))) {
      throw new Refusal(400, {
        nonFieldErrors: ['Provided signer is not the proposer or the delegate user who proposed the transaction'],
      })
    }
    state.transactions = state.transactions.filter((each) => each !== entry)
    return [204]
  }

  async function signMessage(entry, signature) {
    const owner = await signerOf(entry.messageHash, signature)
    if (!(await read(entry.safe, 'getOwners')).includes(owner))
      throw new Refusal(400, { nonFieldErrors: [`${owner} is not an owner of the Safe`] })
    if (entry.confirmations.some((each) => each.owner === owner))
      throw new Refusal(400, { nonFieldErrors: [`Signature for owner ${owner} already exists`] })
    entry.confirmations.push(confirmation(owner, signature))
    return [201]
  }

  async function addMessage([safe], { message, signature }) {
    const raw = typeof message === 'string' ? hashMessage(message) : hashTypedData(message)
    const types = { SafeMessage: [{ name: 'message', type: 'bytes' }] }
    const messageHash = hashTypedData({
      domain: { chainId: chain.chainId, verifyingContract: safe },
      types,
      primaryType: 'SafeMessage',
      message: { message: raw },
    })
    if (state.messages.some((each) => each.messageHash === messageHash))
      throw new Refusal(400, { nonFieldErrors: [`Message with hash ${messageHash} already exists in DB`] })
    const entry = { safe, messageHash, message, created: now(), confirmations: [] }
    await signMessage(entry, signature)
    state.messages.push(entry)
    return [201]
  }

  async function addDelegate(_, { signature, ...entry }) {
    if (!entry.label || entry.label.length > 50)
      throw new Refusal(400, { label: ['Ensure this field has no more than 50 characters.'] })
    if (!(await delegateSigners(entry.delegate, signature)).includes(entry.delegator))
      throw new Refusal(400, { nonFieldErrors: [`Signature does not match provided delegator=${entry.delegator}`] })
    state.delegates.push({ safe: null, expiryDate: null, ...entry })
    return [201, entry]
  }

  async function removeDelegate([delegate], { delegator, safe, signature }) {
    if (!(await delegateSigners(delegate, signature)).some((signer) => [delegate, delegator].includes(signer)))
      throw new Refusal(400, { nonFieldErrors: ['No valid signature found'] })
    const before = state.delegates.length
    state.delegates = state.delegates.filter(
      (each) => each.delegate !== delegate || each.delegator !== delegator || (safe && each.safe !== safe),
    )
    return [state.delegates.length < before ? 204 : 404]
  }

  function queue([safe], _, url) {
    const wanted = (name) => url.searchParams.get(name)
    const matches = ({ nonce, trusted, isExecuted }) =>
      (wanted('executed') ?? String(isExecuted)) === String(isExecuted) &&
      BigInt(nonce) <= BigInt(wanted('nonce__lte') ?? nonce) &&
      (trusted || wanted('trusted') === 'false') &&
      BigInt(nonce) >= BigInt(wanted('nonce__gte') ?? 0) &&
      (wanted('nonce') ?? nonce) === nonce
    return page(state.transactions.filter((each) => each.safe === safe && matches(each)).toReversed(), url)
  }

  const routes = {
    'GET v1/about/ethereum-rpc': () => [200, { chain_id: chain.chainId }],
    'GET v1/safes/*': async ([address]) => [
      200,
      {
        address,
        nonce: String(await read(address, 'nonce')),
        owners: await read(address, 'getOwners'),
        threshold: Number(await read(address, 'getThreshold')),
      },
    ],
    'GET v2/safes/*/multisig-transactions': queue,
    'POST v2/safes/*/multisig-transactions': propose,
    'GET v2/multisig-transactions/*': async ([hash]) => [200, await found(state.transactions, 'safeTxHash', hash)],
    'DELETE v2/multisig-transactions/*': remove,
    'POST v1/multisig-transactions/*/confirmations': confirm,
    'GET v2/safes/*/all-transactions': (_, __, url) => page(state.history, url),
    'GET v2/safes/*/balances': (_, __, url) =>
      page(
        [null, ...state.tokens].map((tokenAddress) => ({ tokenAddress, balance: '1' })),
        url,
      ),
    'GET v2/owners/*/safes': (_, __, url) =>
      page(
        state.safes.map((address) => ({ address })),
        url,
      ),
    'GET v1/safes/*/messages': ([safe], _, url) =>
      page(
        state.messages.filter((each) => each.safe === safe),
        url,
      ),
    'POST v1/safes/*/messages': addMessage,
    'GET v1/messages/*': async ([hash]) => [200, await found(state.messages, 'messageHash', hash)],
    'POST v1/messages/*/signatures': async ([hash], { signature }) =>
      signMessage(await found(state.messages, 'messageHash', hash), signature),
    'GET v2/delegates': (_, __, url) =>
      page(
        state.delegates.filter((each) =>
          ['safe', 'delegator', 'delegate'].every((name) => (url.searchParams.get(name) ?? each[name]) === each[name]),
        ),
        url,
      ),
    'POST v2/delegates': addDelegate,
    'DELETE v2/delegates/*': removeDelegate,
  }

  function answer({ method, url: path, headers, body }) {
    const url = new URL(path, server.url)
    if (state.key && headers.authorization !== `Bearer ${state.key}`) throw new Refusal(401, { detail: 'Invalid key' })
    if (state.quota-- <= 0) throw new Refusal(429, { detail: 'Monthly quota exceeded.' })
    if (state.tooFast-- > 0) throw new Refusal(429, { detail: 'Request was throttled.' })
    if (!url.pathname.endsWith('/')) return [301, undefined, { location: `${url.pathname}/${url.search}` }]
    const parameters = url.pathname.match(/0x\w+/g) ?? []
    if (parameters.some((each) => each.length === 42 && !isChecksummed(each)))
      throw new Refusal(422, { code: 1, message: 'Checksum address validation failed', arguments: parameters })
    const route = routes[`${method} ${url.pathname.slice('/api/'.length, -1).replace(/0x\w+/g, '*')}`]
    if (!route) throw new Refusal(404, { detail: 'No such route.' })
    return route(parameters, body && JSON.parse(body), url)
  }

  const server = await serve(async (request, response) => {
    // A page asks first, before it posts JSON.
    if (request.method === 'OPTIONS')
      return response
        .writeHead(200, { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'content-type' })
        .end()
    const refused = (error) =>
      error instanceof Refusal ? [error.status, error.body] : [500, { exception: String(error) }]
    const [status, body, headers] = await Promise.resolve(request).then(answer).catch(refused)
    response.writeHead(status, { 'content-type': 'application/json', 'access-control-allow-origin': '*', ...headers })
    response.end(toJson(body))
  })
  return { ...server, state }
}
