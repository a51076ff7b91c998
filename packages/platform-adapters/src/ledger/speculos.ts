import { once } from 'node:events'
import { connect } from 'node:net'
import type { LedgerConnection } from '@safe-cli/core'
import { walletError } from '@safe-cli/core/adapter'
import { loopbackAddress } from '../loopback-address.js'
import { unplugged } from './failures.js'

const MAX_REPLY_BYTES = 1024

/** Speculos's APDU port: each message follows its length in four bytes, which for a reply leaves out the status. */
export async function openSpeculos(address: string): Promise<LedgerConnection> {
  const { host, port } = loopbackAddress('SAFE_LEDGER_SPECULOS', address, '127.0.0.1:9999')
  const socket = connect(port, host)
  await once(socket, 'connect').catch(() => {
    throw walletError(
      `No Speculos is listening at ${address}.`,
      'Start it with --apdu-port, or unset SAFE_LEDGER_SPECULOS.',
    )
  })
  const chunks: AsyncIterator<Buffer> = socket.on('error', () => {})[Symbol.asyncIterator]()
  return {
    async exchange(apdu) {
      socket.write(Buffer.concat([Uint8Array.of(0, 0, apdu.length >> 8, apdu.length & 0xff), apdu]))
      let reply = Buffer.alloc(0)
      while (reply.length < 4 || reply.length < 4 + reply.readUInt32BE() + 2) {
        const chunk = await chunks.next().catch(() => undefined)
        if (!chunk || chunk.done || reply.length > MAX_REPLY_BYTES) throw unplugged()
        reply = Buffer.concat([reply, chunk.value])
      }
      return new Uint8Array(reply.subarray(4))
    },
    close: async () => void socket.destroy(),
  }
}
