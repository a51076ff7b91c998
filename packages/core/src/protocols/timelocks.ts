import { type Address, concatHex, type Hex, keccak256, slice, stringToHex, zeroHash } from 'viem'
import { formatAmount } from '../view/amounts.js'
import { type CallContext, fn, type InnerCalls, innerCall, type Protocol } from './define.js'
import { type Phrase, phrase } from './phrase.js'
import { date, duration } from './time.js'

const ONE = 'address target, uint256 value, bytes data, bytes32 predecessor, bytes32 salt'
const MANY = 'address[] targets, uint256[] values, bytes[] payloads, bytes32 predecessor, bytes32 salt'
const COMPOUND = 'address target, uint256 value, string signature, bytes data, uint256 eta'

/** Compound's timelock takes the function as text, in place of its selector. */
function one(args: { target: Address; value: bigint; data: Hex; signature?: string }, call: CallContext): InnerCalls {
  const selector = args.signature ? slice(keccak256(stringToHex(args.signature)), 0, 4) : '0x'
  return { from: call.to, calls: [innerCall(args.target, args.value, concatHex([selector, args.data]))] }
}

const many = (
  { targets, values, payloads }: { targets: Address[]; values: bigint[]; payloads: Hex[] },
  call: CallContext,
  limit: number,
): InnerCalls => ({
  from: call.to,
  calls: targets
    .slice(0, limit)
    .map((target, index) => innerCall(target, values[index] ?? 0n, payloads[index] ?? '0x')),
  problem: targets.length > limit ? 'too-many' : undefined,
})

const afterDelay = ({ delay }: { delay: bigint }, call: CallContext): Phrase =>
  phrase`Ask ${call.to}, as a timelock, to do this after ${duration(delay)} (${formatAmount(delay, 0)} s):`

const remark = ({ predecessor }: { predecessor: Hex }): Phrase | undefined =>
  predecessor === zeroHash ? undefined : [`Only after the operation ${predecessor}`]

/** OpenZeppelin's and Compound's. */
export const timelocks: Protocol = {
  functions: [
    fn(`schedule(${ONE}, uint256 delay)`, {
      inner: (args, call) => ({ ...one(args, call), deferred: true }),
      heading: afterDelay,
      remark,
    }),
    fn(`scheduleBatch(${MANY}, uint256 delay)`, {
      inner: (args, call, limit) => ({ ...many(args, call, limit), deferred: true }),
      heading: afterDelay,
      remark,
    }),
    fn(`execute(${ONE})`, { inner: one, remark }),
    fn(`executeBatch(${MANY})`, { inner: many, remark }),
    fn('cancel(bytes32 id)', { heading: ({ id }, { to }) => phrase`Cancel the operation ${id} at ${to}` }),
    fn('updateDelay(uint256 delay)'),
    fn(`queueTransaction(${COMPOUND})`, {
      inner: (args, call) => ({ ...one(args, call), deferred: true }),
      heading: ({ eta }, call) =>
        phrase`Ask ${call.to}, as a timelock, to do this from ${date(eta) ?? 'a time that never comes'} (${eta}):`,
    }),
    fn(`executeTransaction(${COMPOUND})`, { inner: one }),
  ],
}
