import { describe, expect, test } from 'vitest'
import { readFields } from '../../packages/core/src/formats/transaction-fields.ts'
import { hashTyped, transactionRequest } from '../../packages/core/src/safe/transaction.ts'
import {
  addressApdu,
  CONFIGURATION,
  fullApdus,
  hashedApdu,
  RUNNING_APP,
  transactionApdus,
} from '../../packages/core/src/signers/ledger/apdus.ts'
import { corpusJson } from '../support/corpus.js'
import { EthereumAppDouble } from '../support/ledger/app.js'

const hex = (bytes) => Buffer.from(bytes).toString('hex')

function requestOf({ typedData: { domain, message } }) {
  return transactionRequest(
    { chainId: String(domain.chainId), safe: domain.verifyingContract, signsChainId: true },
    readFields(message, 'the case'),
  )
}

const OURS = {
  getAppConfiguration: () => [CONFIGURATION],
  getAddress: ({ path, display }) => [addressApdu(path, display)],
  signEIP712HashedMessage: (input) => [hashedApdu(input.path, hashTyped(requestOf(input)))],
  signEIP712Message: (input) => fullApdus(input.path, requestOf(input)),
  signTransaction: ({ path, unsigned, transaction }) => transactionApdus(path, unsigned, transaction.chainId),
}

describe.each(['nano-s-plus', 'flex'])('%s', (model) => {
  const { cases } = corpusJson('ledger', `${model}.json`)

  async function replay(recording) {
    const earlier = cases.find(({ name }) => name === recording.continuesFrom)
    const { app = new EthereumAppDouble() } = earlier ? await replay(earlier) : {}
    Object.assign(app, { model, settings: recording.settings, user: () => recording.input.user === 'approve' })
    const replies = []
    for (const { apdu } of recording.exchanges) replies.push(hex(await app.exchange(Buffer.from(apdu, 'hex'))))
    return { app, replies }
  }

  test.each(cases)('the double answers as the app did: $name', async (recording) => {
    expect((await replay(recording)).replies).toEqual(recording.exchanges.map(({ reply }) => reply))
  })

  const signed = cases.filter(({ input, result }) => input.call in OURS && result.ok && !input.chainCode)
  test.each(signed)('our APDUs are those that the app took: $name', ({ input, exchanges }) => {
    const recorded = exchanges.map(({ apdu }) => apdu).filter((apdu) => apdu !== hex(RUNNING_APP))
    expect(OURS[input.call](input).map(hex)).toEqual(recorded)
  })
})

test("the lengths that Ledger's library cuts short are sent whole", async () => {
  const failed = corpusJson('ledger', 'nano-s-plus.json').cases.filter(
    ({ name, result }) => /^EIP-712 full, \d+ bytes of data$/.test(name) && !result.ok,
  )
  expect(failed.map(({ input }) => input.dataBytes)).toEqual([509, 6884, 254, 510])
  for (const { input } of failed) {
    const app = new EthereumAppDouble()
    for (const apdu of fullApdus(input.path, requestOf(input)))
      expect(hex(await app.exchange(Buffer.from(apdu)))).toMatch(/9000$/)
    expect(app.screens[0].data).toBe(input.typedData.message.data)
  }
})
