import { type Address, type Hex, zeroAddress } from 'viem'
import { readFields } from '../formats/transaction-fields.js'
import { addressIn, type TypedData } from '../formats/typed-data.js'
import { addressInWord } from '../safe/slots.js'
import { brief, toJson } from '../view/harmless.js'
import type { Action, AddressSetting } from './actions.js'
import {
  type CallContext,
  type EventDefinition,
  event,
  type FunctionDefinition,
  fn,
  type InnerCalls,
  innerCall,
  type MessageMeaning,
  type Protocol,
} from './define.js'
import { phrase } from './phrase.js'

export const MODULE_CALL = 'address to, uint256 value, bytes data, uint8 operation'

export const sets = (call: CallContext, setting: AddressSetting, address: Address = zeroAddress): Action => ({
  kind: 'slot',
  safe: call.self,
  setting,
  address,
})

export const makesCall = (
  { to, value, data, operation }: { to: Address; value: bigint; data: Hex; operation: bigint },
  call: CallContext,
): InnerCalls => ({ from: call.self, calls: [innerCall(to, value, data, operation)] })

export const signsMessage = ({ message }: { message: Hex }, call: CallContext): Action[] => [
  { kind: 'message', safe: call.self, message, sentence: [`Mark the message ${brief(message, 66)} as signed`] },
]

function extendsHandler(call: CallContext, contract: Address): Action[] {
  const sentence = phrase`Let ${contract} answer for the Safe, through its fallback handler`
  return [{ kind: 'extension', safe: call.self, contract, sentence }]
}

const safeTxType = (baseGas: string): string =>
  `SafeTx(address to,uint256 value,bytes data,uint8 operation,uint256 safeTxGas,uint256 ${baseGas},uint256 gasPrice,address gasToken,address refundReceiver,uint256 nonce)`

function otherSafesTransaction({ domain, message }: TypedData): MessageMeaning | undefined {
  const safe = addressIn(domain.verifyingContract)
  try {
    const tx = readFields(JSON.parse(toJson(message)) as Record<string, unknown>, 'the message')
    return safe && { transaction: { safe, tx } }
  } catch {
    // Its fields are not those of a Safe's transaction, so no Safe would take it for one.
    return undefined
  }
}

/** The address is indexed from 1.4.0 on. */
function settingEvents(name: string, change: (safe: Address, address: Address) => Action): EventDefinition[] {
  return [`${name}(address indexed address_)`, `${name}(address address_)`].map((signature) => ({
    signature,
    effects: ({ address_ }, { contract }) => [change(contract, address_ as Address)],
  }))
}

/** No getter takes coin, so one that is sent some is only named. */
const getter = (signature: string): FunctionDefinition => ({
  signature,
  heading: (_, { to, value }) => (value > 0n ? undefined : phrase`Read ${signature.replace(/\(.*/, '')} from ${to}`),
})

/** Safes of every version, and their handlers. */
export const safe: Protocol = {
  functions: [
    fn('addOwnerWithThreshold(address owner, uint256 threshold)', {
      actions: ({ owner, threshold }, call) => [{ kind: 'owners', safe: call.self, added: owner, threshold }],
    }),
    fn('removeOwner(address prevOwner, address owner, uint256 threshold)', {
      actions: ({ prevOwner, owner, threshold }, call) => [
        { kind: 'owners', safe: call.self, removed: owner, previous: prevOwner, threshold },
      ],
    }),
    fn('swapOwner(address prevOwner, address oldOwner, address newOwner)', {
      actions: ({ prevOwner, oldOwner, newOwner }, call) => [
        { kind: 'owners', safe: call.self, removed: oldOwner, previous: prevOwner, added: newOwner },
      ],
    }),
    fn('changeThreshold(uint256 threshold)', {
      actions: ({ threshold }, call) => [{ kind: 'owners', safe: call.self, threshold }],
    }),
    fn('enableModule(address module)', {
      actions: ({ module }, call) => [{ kind: 'module', safe: call.self, module, enabled: true }],
    }),
    fn('disableModule(address prevModule, address module)', {
      actions: ({ prevModule, module }, call) => [
        { kind: 'module', safe: call.self, module, enabled: false, previous: prevModule },
      ],
    }),
    fn('setGuard(address guard)', { actions: ({ guard }, call) => [sets(call, 'guard', guard)] }),
    fn('setModuleGuard(address guard)', { actions: ({ guard }, call) => [sets(call, 'moduleGuard', guard)] }),
    fn('setFallbackHandler(address handler)', {
      actions: ({ handler }, call) => [sets(call, 'fallbackHandler', handler)],
    }),
    fn('changeMasterCopy(address singleton)', {
      actions: ({ singleton }, call) => [sets(call, 'singleton', singleton)],
    }),
    fn('signMessage(bytes message)', { actions: signsMessage }),
    fn('setSafeMethod(bytes4 selector, bytes32 method)', {
      actions: ({ method }, call) => extendsHandler(call, addressInWord(method)),
    }),
    fn('setDomainVerifier(bytes32 domainSeparator, address verifier)', {
      actions: ({ verifier }, call) => extendsHandler(call, verifier),
    }),
    fn(
      `execTransaction(${MODULE_CALL}, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, bytes signatures)`,
      {
        inner: ({ to, value, data, operation, baseGas, gasPrice, gasToken, refundReceiver }, call) => ({
          from: call.self,
          calls: [
            { ...innerCall(to, value, data, operation), refund: { baseGas, gasPrice, gasToken, refundReceiver } },
          ],
        }),
      },
    ),
    fn(`execTransactionFromModule(${MODULE_CALL})`, { inner: makesCall }),
    fn(`execTransactionFromModuleReturnData(${MODULE_CALL})`, { inner: makesCall }),
    fn('approveHash(bytes32 hashToApprove)', {
      approvedHash: ({ hashToApprove }) => hashToApprove,
      inner: (_, { self, approves }) =>
        approves && { from: self, deferred: true, calls: [{ ...approves.tx, refund: approves.tx }] },
      heading: (_, { to, approves }) =>
        approves && phrase`Approve the transaction with nonce ${approves.tx.nonce} of the Safe ${to}, which does this:`,
      unknown: ({ hashToApprove }, { approves }) =>
        approves
          ? undefined
          : phrase`The transaction behind the hash ${hashToApprove} is unknown here. Import it with \`safe tx import\` to see what is being approved.`,
    }),
    ...[
      'setup(address[] owners, uint256 threshold, address to, bytes data, address fallbackHandler, address paymentToken, uint256 payment, address paymentReceiver)',
      'setup(address[] owners, uint256 threshold, address to, bytes data, address paymentToken, uint256 payment, address paymentReceiver)',
      `requiredTxGas(${MODULE_CALL})`,
      'simulateAndRevert(address target, bytes data)',
    ].map((signature) => fn(signature)),
    ...[
      ...['VERSION()', 'nonce()', 'domainSeparator()', 'getOwners()', 'getThreshold()', 'getModules()'],
      'getModulesPaginated(address start, uint256 pageSize)',
      'approvedHashes(address owner, bytes32 hash)',
      'isValidSignature(bytes data, bytes signature)',
    ].map(getter),
  ],
  events: [
    ...settingEvents('AddedOwner', (safe, added) => ({ kind: 'owners', safe, added })),
    ...settingEvents('RemovedOwner', (safe, removed) => ({ kind: 'owners', safe, removed })),
    ...settingEvents('EnabledModule', (safe, module) => ({ kind: 'module', safe, module, enabled: true })),
    ...settingEvents('ChangedGuard', (safe, address) => ({ kind: 'slot', safe, setting: 'guard', address })),
    ...settingEvents('ChangedFallbackHandler', (safe, address) => ({
      kind: 'slot',
      safe,
      setting: 'fallbackHandler',
      address,
    })),
    event('ChangedThreshold(uint256 threshold)', {
      effects: ({ threshold }, { contract }) => [{ kind: 'owners', safe: contract, threshold }],
    }),
  ],
  messages: [
    { primaryType: /^SafeTx$/, types: ['baseGas', 'dataGas'].map(safeTxType), meaning: otherSafesTransaction },
    {
      primaryType: /^SafeMessage$/,
      types: ['SafeMessage(bytes message)'],
      meaning: () => ({ unknown: ["This wraps another Safe's message, whose content is unknown here."] }),
    },
  ],
}
