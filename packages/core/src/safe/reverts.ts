import { decodeAbiParameters, type Hex } from 'viem'
import { brief } from '../view/harmless.js'

const GS_CODES: Record<string, string> = {
  GS000: 'the set-up call failed',
  GS001: 'the Safe has not been set up',
  GS002: 'the set-up target has no code',
  GS010: 'too little gas was left for safeTxGas',
  GS011: 'the Safe could not pay the gas refund in the native coin',
  GS012: 'the Safe could not pay the gas refund in the token',
  GS013: 'the call that the Safe makes failed',
  GS020: 'there are fewer signatures than the threshold',
  GS021: 'a contract signature points into the other signatures',
  GS022: 'a contract signature points past the end of the signatures',
  GS023: 'a contract signature is cut short',
  GS024: 'a contract owner did not accept its signature',
  GS025: 'an owner has not approved this hash on chain',
  GS026: 'a signature is not from a current owner, or was made for another nonce',
  GS027: 'the data given to a contract owner does not match the hash',
  GS030: 'only an owner can approve a hash',
  GS031: 'only the Safe itself may call this function',
  GS100: 'modules have already been set up',
  GS101: 'that address cannot be a module',
  GS102: 'the module is already enabled',
  GS103: 'the list of modules has changed since the transaction was made',
  GS104: 'the caller is not an enabled module',
  GS105: 'the page of modules starts at an address that is no module',
  GS106: 'the page size is zero',
  GS200: 'owners have already been set up',
  GS201: 'the threshold would be above the number of owners',
  GS202: 'the threshold would be zero',
  GS203: 'that address cannot be an owner',
  GS204: 'that address is already an owner',
  GS205: 'the list of owners has changed since the transaction was made',
  GS300: 'the guard does not implement the guard interface',
  GS301: 'the module guard does not implement its interface',
  GS400: 'a Safe cannot be its own fallback handler',
}

const PANICS: Record<string, string> = {
  '1': 'a failed assertion',
  '17': 'an arithmetic overflow',
  '18': 'a division by zero',
  '50': 'an index out of bounds',
}

/** Explains a Safe's error code if the reason holds one. Any other reason is a contract's own words, and is quoted. */
export function explainReason(reason: string): string {
  const code = /\bGS\d{3}\b/.exec(reason)?.[0]
  return code && GS_CODES[code] ? `${GS_CODES[code]} (${code})` : `"${brief(reason)}"`
}

export function explainRevert(data: Hex): string {
  const [selector, rest] = [data.slice(0, 10), `0x${data.slice(10)}` as const]
  try {
    if (selector === '0x08c379a0') return explainReason(decodeAbiParameters([{ type: 'string' }], rest)[0])
    if (selector === '0x4e487b71') return PANICS[BigInt(rest).toString()] ?? `panic ${BigInt(rest)}`
  } catch {
    // Malformed revert data is shown as it is, below.
  }
  return data === '0x' ? 'no reason was given' : `error data ${brief(data, 74)}`
}
