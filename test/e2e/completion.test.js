import { expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'

const machine = createMachine()

test('chains complete as they are configured, and an unknown shell is refused', async () => {
  await machine.ok('config chains add --chain-id 999001 --name Sea --short-name sea --rpc-url http://127.0.0.1:1')
  const offered = async () => (await machine.ok(['completion', 'bash', '--line=safe config chains edit se'])).stdout
  expect((await offered()).trim().split('\n').sort()).toEqual(['sea', 'sep'])
  await machine.ok('config chains remove sep --yes')
  expect(await offered()).toBe('sea\n')
  expect((await machine.refuses('completion csh')).hint).toContain('bash, zsh, fish')
})
