import { expect } from 'chai'
import { failureOf } from '../conformance.js'

/** Runs in the wallets' page, so it uses nothing from outside itself. A wallet announces itself now and when asked. */
export function addWallet(info, request = async () => info.name) {
  const detail = { info: { uuid: crypto.randomUUID(), ...info }, provider: { request } }
  const announce = () => window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
  window.addEventListener('eip6963:requestProvider', announce)
  announce()
}

// Each check gets `open(setUp, signal)`. It runs `setUp(addWallet)` in a fresh page, and then opens the port to that page.
const namesOf = async (connection) => (await connection.list()).map(({ name, rdns }) => `${name} (${rdns})`)

async function openOne(open, setUp) {
  const connection = await open(setUp)
  const [{ id }] = await connection.list()
  return { connection, ask: (method, ...params) => connection.request(id, method, params) }
}

export const extensionsConformance = {
  async 'lists each wallet once, with no icon, and asks only the one that is named'(open) {
    const connection = await open((add) => {
      add({ name: 'First', rdns: 'org.first', icon: 'data:image/svg+xml,<svg/>' })
      add({ name: 'Second', rdns: 'org.second' }, async (request) => request)
    })
    const listed = await connection.list()
    expect(listed.map(Object.keys)).to.deep.equal(Array(2).fill(['id', 'name', 'rdns']))
    expect(await connection.list()).to.deep.equal(listed)
    const request = { method: 'eth_signTypedData_v4', params: ['0x01', `{"text":"Zoë ${'€'.repeat(9)}"}`] }
    expect(await connection.request(listed[1].id, request.method, request.params)).to.deep.equal({ result: request })
    expect(await connection.request(listed[0].id, 'eth_chainId', [])).to.deep.equal({ result: 'First' })
  },
  async 'waits for a wallet that starts late'(open) {
    const connection = await open((add) => {
      const start = () => setTimeout(() => add({ name: 'Late', rdns: 'org.late' }), 400)
      window.addEventListener('eip6963:requestProvider', start, { once: true })
    })
    expect(await namesOf(connection)).to.deep.equal(['Late (org.late)'])
  },
  async 'knows a repeat by its provider or its uuid, and keeps apart two that claim one name'(open) {
    const connection = await open((add) => {
      const provider = { request() {} }
      window.addEventListener('eip6963:requestProvider', () => {
        const detail = { provider, info: { uuid: crypto.randomUUID(), name: 'A', rdns: 'a' } }
        window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
      })
      for (const uuid of ['same', 'same', 'other']) add({ uuid, name: 'B', rdns: 'b' }, async () => uuid)
    })
    await connection.list()
    const listed = await connection.list()
    expect(listed.map(({ name }) => name)).to.deep.equal(['A', 'B', 'B'])
    expect(await connection.request(listed[2].id, 'eth_chainId', [])).to.deep.equal({ result: 'other' })
  },
  async 'passes over malformed announcements, and cleans and bounds names'(open) {
    const connection = await open((add) => {
      const throwing = Object.defineProperty({}, 'provider', { get: () => JSON.parse('') })
      window.addEventListener('eip6963:requestProvider', () => {
        for (const detail of [null, 'text', {}, { provider: { request: 1 } }, throwing])
          window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
      })
      add({ name: 7, rdns: {} })
      add({ name: '\u202eA\n\u001bB', rdns: 'x'.repeat(1e6) })
    })
    expect(await namesOf(connection)).to.deep.equal(['Unnamed wallet (unknown)', `A B (${'x'.repeat(100)}…)`])
  },
  async 'lists no more than twenty'(open) {
    const connection = await open((add) => {
      for (let index = 0; index < 200; index++) add({ name: `${index}`, rdns: 'many' })
    })
    expect(await connection.list()).to.have.length(20)
  },
  async 'offers window.ethereum where nothing announces itself'(open) {
    const { connection, ask } = await openOne(open, () => {
      window.ethereum = { request: async () => '0x1' }
    })
    expect(await namesOf(connection)).to.deep.equal(['Browser wallet (window.ethereum)'])
    expect(await ask('eth_chainId')).to.deep.equal({ result: '0x1' })
  },
  async 'lists nothing where there is no wallet'(open) {
    expect(await (await open(() => {})).list()).to.deep.equal([])
  },
  async 'finds the true code and message in an error of any shape'(open) {
    const { ask } = await openOne(open, (add) =>
      add({ name: 'A', rdns: 'a' }, ({ params: [thrown] }) => {
        if (thrown !== 'cycle') throw thrown
        const error = new Error('Round')
        throw Object.assign(error, { cause: error })
      }),
    )
    const inner = { code: 4902, message: 'Unrecognized chain' }
    const wrapper = { code: -32603, message: 'Internal JSON-RPC error.' }
    for (const [thrown, error] of [
      [inner, inner],
      [{ ...wrapper, data: { originalError: inner } }, inner],
      [{ ...wrapper, data: { cause: { ...wrapper, data: { cause: inner } } } }, inner],
      [
        { ...wrapper, data: { cause: { message: 'Locked' } } },
        { code: -32603, message: 'Locked' },
      ],
      [{ ...wrapper, data: { originalError: {} } }, wrapper],
      [{ ...inner, data: { cause: { code: 4001, message: 'Other' } } }, inner],
      [{ error: inner }, inner],
      [{ ...inner, code: '4902' }, inner],
      [{ code: 'ACTION_REJECTED', message: 'No' }, { message: 'No' }],
      ['x'.repeat(1e4), { message: `${'x'.repeat(500)}…` }],
      [null, { message: 'The wallet gave no reason.' }],
      ['cycle', { message: 'Round' }],
    ])
      expect(await ask('eth_chainId', thrown)).to.deep.equal({ error })
  },
  async 'gives plain JSON, and null for what cannot be read'(open) {
    const { ask } = await openOne(open, (add) => {
      const cycle = []
      cycle.push(cycle)
      const results = [new Proxy(['0x01'], {}), 137n, undefined, cycle, '€'.repeat(1e6)]
      add({ name: 'A', rdns: 'a' }, async () => results.shift())
    })
    for (const result of [['0x01'], '0x89', null, null, null])
      expect(await ask('eth_accounts')).to.deep.equal({ result })
  },
  async 'refuses a method that is not listed, and a wallet that is not'(open) {
    const { connection, ask } = await openOne(open, (add) => {
      let calls = 0
      add({ name: 'A', rdns: 'a' }, async () => ++calls)
    })
    expect(await failureOf(ask('eth_sign'))).to.include({ code: 'wallet' })
    expect(await failureOf(connection.request('absent', 'eth_chainId', []))).to.include({ code: 'wallet' })
    expect(await ask('eth_chainId')).to.deep.equal({ result: 1 })
  },
  async 'answers while another request waits, and closing ends that wait'(open) {
    const { connection, ask } = await openOne(open, (add) =>
      add({ name: 'A', rdns: 'a' }, ({ method }) => (method === 'eth_chainId' ? '0x1' : new Promise(() => {}))),
    )
    const waiting = failureOf(ask('eth_requestAccounts'))
    expect(await ask('eth_chainId')).to.deep.equal({ result: '0x1' })
    await connection.close()
    await connection.close()
    expect(await waiting).to.include({ code: 'wallet' })
    expect(await failureOf(ask('eth_chainId'))).to.include({ code: 'wallet' })
  },
  async 'does not open once it is cancelled'(open) {
    expect(await failureOf(open(() => {}, AbortSignal.abort()))).to.include({ code: 'cancelled' })
  },
}
