import { walletError } from '../../errors.js'
import { isAtLeast } from '../../safe/versions.js'
import { brief } from '../../view/harmless.js'
import { notSetUp } from './failures.js'
import type { ReadFields } from './protobuf.js'

const FIELD = { major: 2, minor: 3, patch: 4, bootloader: 5, initialized: 12, model: 21, capabilities: 30, session: 35 }
const CAPABILITY = { ethereum: 7, passphraseEntry: 17 }
/** The first that sign typed data. */
const OLDEST = { one: '1.10.5', others: '2.4.3' }

export interface Features {
  /** As in "Trezor Safe 3". */
  name: string
  firmware: string
  isModelOne: boolean
  takesPassphrase: boolean
  sessionId: Uint8Array
}

/** Refuses a device that cannot sign for a Safe. */
export function readFeatures(fields: ReadFields): Features {
  if (fields.number(FIELD.bootloader))
    throw walletError('The Trezor is in its bootloader.', 'Unplug it, and plug it in again without touching it.')
  const firmware = [FIELD.major, FIELD.minor, FIELD.patch].map((field) => fields.number(field)).join('.')
  const isModelOne = fields.number(FIELD.major) === 1
  const oldest = isModelOne ? OLDEST.one : OLDEST.others
  if (!isAtLeast(firmware, oldest))
    throw walletError(`The Trezor's firmware is ${firmware}, and a Safe needs ${oldest}.`, 'Update it in Trezor Suite.')
  const capabilities = fields.numbers(FIELD.capabilities)
  if (!capabilities.includes(CAPABILITY.ethereum))
    throw walletError("The Trezor's firmware is for Bitcoin only.", 'Install the universal firmware in Trezor Suite.')
  if (!fields.number(FIELD.initialized)) throw notSetUp()
  return {
    name: `Trezor ${isModelOne ? 'One' : brief(fields.text(FIELD.model), 20)}`,
    firmware,
    isModelOne,
    takesPassphrase: capabilities.includes(CAPABILITY.passphraseEntry),
    sessionId: fields.bytes(FIELD.session),
  }
}
