import type { Hex } from 'viem'
import type { TypedHashes, TypedRequest } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import { fields } from '../../view/layout.js'
import { bold, type Line, yellow } from '../../view/text.js'
import type { Features } from './features.js'

// Hashes are written as each model writes them, so that no difference has to be overlooked.

const SHOWS_MESSAGE_HASH_FROM = '2.9.1'

const asOnModelOne = (hash: Hex): string => hash.slice(2).toUpperCase()

export function typedScreens({ isModelOne, firmware }: Features, request: TypedRequest, hashes: TypedHashes): Line[] {
  if (isModelOne)
    return [
      bold("Compare every character of these with the Trezor's screen. If anything differs, reject."),
      ...fields([
        ['Domain hash', asOnModelOne(hashes.domainHash)],
        ['Message hash', asOnModelOne(hashes.messageHash)],
      ]),
    ]
  const domain = request.domain.fields.map(({ name, value }): [string, string] => [name, String(value)])
  // The message hash covers neither the Safe nor the chain, and the device lets its user pass over both.
  const openDomain =
    'Choose "Show full domain" if it is offered: only the domain says which Safe and chain this is for.'
  if (isAtLeast(firmware, SHOWS_MESSAGE_HASH_FROM))
    return [
      bold("Compare every character of these with the Trezor's screen. If anything differs, reject."),
      openDomain,
      ...fields([...domain, ['Message hash', hashes.messageHash]]),
    ]
  return [
    yellow(`Firmware ${firmware} shows no message hash. ${SHOWS_MESSAGE_HASH_FROM} and later do.`),
    bold('Open the full message on the Trezor, and compare each field with `--raw`. If anything differs, reject.'),
    openDomain,
    ...fields(domain),
  ]
}
