import { getAddress, isAddress, size } from 'viem'
import { isObject } from '../../is-object.js'
import { addressInWord, SLOTS } from '../../safe/slots.js'
import { isHex } from '../rpc-errors.js'
import { type Answer, type Claim, quantityIn } from './claims.js'
import { differingHeaderFields } from './compare.js'

// What a read is about, for naming it and for knowing how often it changes.

/** A `constant` never changes once its contract exists. A `setting` changes seldom, and an old one misleads. */
type Steadiness = 'constant' | 'setting'

const CALLS: Readonly<Record<string, readonly [about: string, steadiness?: Steadiness]>> = {
  '0xa0e67e2b': ['the owners of', 'setting'],
  '0xe75235b8': ['the threshold of', 'setting'],
  '0xaffed0e0': ['the nonce of', 'setting'],
  '0xcc2f8452': ['the modules of', 'setting'],
  '0xb2494df3': ['the modules of', 'setting'],
  '0xffa1ad74': ['the version of'],
  '0xf698da25': ['the domain separator of'],
  '0x7d832974': ["an owner's approval at"],
  '0x1626ba7e': ['the contract signature of'],
  '0x20c13b0b': ['the contract signature of'],
  '0x6a761202': ["the node's simulation for"],
  '0x313ce567': ['the decimals of', 'constant'],
  '0x95d89b41': ['the symbol of'],
  '0x70a08231': ['a balance in the token'],
  '0x0178b8bf': ["an ENS name's resolver at", 'setting'],
  '0x9061b923': ["an ENS name's address at", 'setting'],
  '0x3b3b57de': ["an ENS name's address at", 'setting'],
  '0xf1cb7e06': ["an ENS name's address at", 'setting'],
}

const SETTING_SLOTS: Readonly<Record<string, string>> = {
  [SLOTS.guard]: 'the guard of',
  [SLOTS.moduleGuard]: 'the module guard of',
  [SLOTS.fallbackHandler]: 'the fallback handler of',
}

const ACCOUNT_READS: Readonly<Record<string, string>> = {
  eth_getBalance: 'the balance of',
  eth_getCode: 'the code of',
  eth_getTransactionCount: 'the transaction count of',
}

const selectorOf = ({ params: [call] }: Claim): string => (isObject(call) ? String(call.data).slice(0, 10) : '')

export function steadinessOf(claim: Claim): Steadiness | undefined {
  if (claim.method === 'eth_getStorageAt') return SETTING_SLOTS[String(claim.params[1])] ? 'setting' : undefined
  return claim.method === 'eth_call' ? CALLS[selectorOf(claim)]?.[1] : undefined
}

export function subjectOf(claim: Claim): string {
  const { method, params, block } = claim
  const [first, slot] = params
  if (method === 'eth_getBlockByNumber') return `the header of block ${block}`
  if (method === 'eth_simulateV1') return "the node's simulation"
  const target = String(isObject(first) ? first.to : first)
  const address = isAddress(target, { strict: false }) ? getAddress(target) : target
  if (method === 'eth_call') return `${CALLS[selectorOf(claim)]?.[0] ?? `the call ${selectorOf(claim)} to`} ${address}`
  if (method !== 'eth_getStorageAt') return `${ACCOUNT_READS[method]} ${address}`
  const shortSlot = String(slot).replace(/^0x0+(?=.)/, '0x')
  return `${SETTING_SLOTS[String(slot)] ?? `storage slot ${shortSlot} of`} ${address}`
}

/** Only what fits in a word is shown. One of about an address's length is taken for an address. */
function shownValue({ method }: Claim, answer: Answer): string | undefined {
  if ('revertData' in answer) return 'a revert'
  const { result } = answer
  if (method === 'eth_getCode' || method === 'eth_call') {
    if (result === '0x') return 'nothing'
    if (method === 'eth_getCode' || !isHex(result) || size(result) !== 32) return undefined
  }
  const value = quantityIn(result)
  if (value === undefined || value >= 2n ** 256n) return undefined
  const digits = value.toString(16)
  if (digits.length <= 32) return `${value}`
  return digits.length <= 40 ? addressInWord(`0x${digits}`) : `0x${digits.padStart(64, '0')}`
}

export function differenceIn(claim: Claim, witnessed: Answer): string {
  if (claim.method === 'eth_getBlockByNumber' && 'result' in claim.answer && 'result' in witnessed) {
    const fields = differingHeaderFields(claim.answer.result, witnessed.result)
    return `the ${fields.includes('hash') ? 'hash' : fields.join(' and ')} of block ${claim.block}`
  }
  const [ours, theirs] = [shownValue(claim, claim.answer), shownValue(claim, witnessed)]
  return ours && theirs ? `${subjectOf(claim)} (${ours} from the RPC, ${theirs} from the witness)` : subjectOf(claim)
}
