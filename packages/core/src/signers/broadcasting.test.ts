import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { createContext } from '../command-line/run.js'
import { chainOrStandIn } from '../store/chains.js'
import { createMemoryStorage } from '../store/memory.js'
import { openBroadcaster } from './sign.js'

test('with --rpc-url, no wallet is asked to send through its own RPC', async () => {
  const output = { isTerminal: false, write: () => {} }
  let asked = 0
  const fetch = () => Promise.reject(new Error(`request ${++asked}`))
  const platform = { storage: createMemoryStorage(), terminal: { stdout: output, stderr: output }, env: {}, fetch }
  const context = createContext(platform, {}, {})
  const given = { ...context, options: { ...context.options, rpcChainId: '1' } }
  const chain = chainOrStandIn([], '1')
  const signer = { type: 'rpc', name: 'frame', address: zeroAddress, url: 'http://127.0.0.1:1' }
  const extension = { type: 'extension', name: 'fox', address: zeroAddress, rdns: 'io.metamask' }

  expect(await openBroadcaster(given, signer, chain)).toBeUndefined()
  await expect(openBroadcaster(given, extension, chain)).rejects.toThrow('its own RPC')
  expect(asked).toBe(0)
  await openBroadcaster(context, signer, chain).catch(() => {})
  expect(asked).toBeGreaterThan(0)
})
