import { type Address, zeroAddress } from 'viem'
import { knownContracts, officialVm } from '../safe/deployments.js'
import { unpackCalls } from '../safe/multisend.js'
import type { ContractRole } from '../safe/roles.js'
import { plural } from '../view/layout.js'
import { type Action, COIN } from './actions.js'
import { creationBy } from './create2-deployer.js'
import { type FunctionMeaning, fn, type MeaningContext, type Protocol } from './define.js'
import { phrase } from './phrase.js'
import { MODULE_CALL, makesCall, sets, signsMessage } from './safe.js'

/** A migration leads to the contracts of its own version, built for its own machine. */
function targetOf({ chain, library }: MeaningContext, role: ContractRole): Address | undefined {
  const vm = library && officialVm(chain, library.address)
  const ofRole = knownContracts(chain).filter((known) => known.role === role && known.version === library?.version)
  return ofRole.find(({ address }) => !vm || (officialVm(chain, address) ?? vm) === vm)?.address
}

const migration = (singleton: 'singleton' | 'singletonL2', withHandler: boolean): FunctionMeaning<unknown> => ({
  at: ['safeMigration'],
  actions: (_, call): Action[] => [
    sets(call, 'singleton', targetOf(call, singleton)),
    ...(withHandler ? [sets(call, 'fallbackHandler', targetOf(call, 'fallbackHandler'))] : []),
  ],
})

const deployment: FunctionMeaning<{ value: bigint }> = {
  at: ['createCall'],
  isOpaque: true,
  heading: ({ value }) => phrase`Deploy a contract, and give it ${{ asset: COIN, amount: value }}`,
  unknown: ({ value }) =>
    phrase`This deploys a contract, whose code was not examined, and gives it ${{ asset: COIN, amount: value }}.`,
}

/** The official contracts that a Safe may delegatecall. */
export const safeLibraries: Protocol = {
  functions: [
    fn('multiSend(bytes transactions)', {
      at: ['multiSend', 'multiSendCallOnly'],
      inner({ transactions }, { self, library }, limit) {
        const { calls, problem } = unpackCalls(transactions, limit)
        // From 1.5.0 the library reads the zero address as its caller.
        const zeroMeansSelf = library?.version.startsWith('1.5') === true
        const resolved = calls.map((call) => (zeroMeansSelf && call.to === zeroAddress ? { ...call, to: self } : call))
        return { from: self, calls: resolved, problem }
      },
      heading: (_, { to, operation, innerCount }) =>
        phrase`${operation === 1 ? 'Make' : 'Have the library itself make'} ${plural(innerCount, 'call')}, all or none, through ${to}`,
    }),
    fn('signMessage(bytes message)', { at: ['signMessageLib'], actions: signsMessage }),
    fn(`simulate(${MODULE_CALL})`, { at: ['simulateTxAccessor'], inner: makesCall }),
    fn('performCreate(uint256 value, bytes code)', deployment),
    fn('performCreate2(uint256 value, bytes code, bytes32 salt)', {
      ...deployment,
      actions: ({ value, code, salt }, { self }) => [creationBy(self, salt, code, value)],
    }),
    fn('migrateSingleton()', migration('singleton', false)),
    fn('migrateWithFallbackHandler()', migration('singleton', true)),
    fn('migrateL2Singleton()', migration('singletonL2', false)),
    fn('migrateL2WithFallbackHandler()', migration('singletonL2', true)),
    fn('migrateToL2(address singleton)', {
      at: ['safeToL2Migration'],
      actions: ({ singleton }, call) => [sets(call, 'singleton', singleton)],
    }),
    fn('migrateFromV111(address singleton, address handler)', {
      at: ['safeToL2Migration'],
      actions: ({ singleton, handler }, call) => [
        sets(call, 'singleton', singleton),
        sets(call, 'fallbackHandler', handler),
      ],
    }),
    fn('setupToL2(address singleton)', {
      at: ['safeToL2Setup'],
      actions: ({ singleton }, call) => [sets(call, 'singleton', singleton)],
    }),
  ],
}
