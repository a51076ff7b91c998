import { expect, test } from 'vitest'
import type { WebSocket } from 'ws'
import { Client } from './client.js'

test('on a line that takes nothing at once, fresh screens do not stall a client, but output does', () => {
  const socket = {
    bufferedAmount: 0,
    send(data: Buffer): void {
      this.bufferedAmount += data.length
    },
  }
  const client = new Client({ name: 'viewer-1', role: 'viewer', from: 'there' }, socket as unknown as WebSocket)
  const data = 'x'.repeat(600_000)
  for (let shell = 1; shell <= 8; shell++) client.send({ type: 'screen', shell, data, columns: 80, rows: 24 })
  client.send({ type: 'output', shell: 1, data })
  expect(client.isStalled).toBe(false)
  client.send({ type: 'output', shell: 1, data })
  expect(client.isStalled).toBe(true)
})
