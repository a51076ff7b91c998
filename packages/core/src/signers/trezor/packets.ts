import { bytesToNumber, concatBytes, numberToBytes } from 'viem'
import { garbled } from './failures.js'
import type { Message } from './messages.js'

// Trezor's first wire protocol: "##", the type, the length and the payload, in packets that each start with "?".

const PACKET_BYTES = 64
const [MARK, START] = [0x3f, 0x23]
const HEADER_BYTES = 9
const MOST_REPLY_BYTES = 2 ** 16

export function packetsOf({ type, payload }: Message): Uint8Array[] {
  const header = [numberToBytes(type, { size: 2 }), numberToBytes(payload.length, { size: 4 })]
  const stream = concatBytes([Uint8Array.of(START, START), ...header, payload])
  const size = PACKET_BYTES - 1
  return Array.from({ length: Math.ceil(stream.length / size) }, (_, index) => {
    const packet = new Uint8Array(PACKET_BYTES).fill(MARK, 0, 1)
    packet.set(stream.subarray(index * size, (index + 1) * size), 1)
    return packet
  })
}

const isFirst = (packet: Uint8Array): boolean =>
  packet.length >= HEADER_BYTES && packet[0] === MARK && packet[1] === START && packet[2] === START

export async function readMessage(read: () => Promise<Uint8Array>): Promise<Message> {
  let first = await read()
  // The end of a reply that another program left unread.
  while (!isFirst(first)) first = await read()
  const [type, length] = [bytesToNumber(first.slice(3, 5)), bytesToNumber(first.slice(5, HEADER_BYTES))]
  if (length > MOST_REPLY_BYTES) throw garbled()
  let payload = first.subarray(HEADER_BYTES)
  while (payload.length < length) {
    const packet = await read()
    if (packet[0] !== MARK) throw garbled()
    payload = concatBytes([payload, packet.subarray(1)])
  }
  return { type, payload: payload.subarray(0, length) }
}
