import { type Address, type Hex, parseAbiParameters } from 'viem'
import { decodeCall, readArguments } from '../abi/decode.js'
import { parseSignature } from '../abi/entries.js'
import { isZodiacFactory, type KnownModule, masterCopyAt, predictModuleAddress } from '../safe/modules.js'
import type { Action } from './actions.js'
import { type CallContext, fn, type InnerCalls, innerCall, type MeaningContext, type Protocol } from './define.js'
import { phrase } from './phrase.js'
import { grants } from './powers.js'
import { duration } from './time.js'

const MODIFIERS = ['delay', 'roles'] as const

/** A call that a modifier hands to its target, which makes it. */
export const throughModifier = (
  { to, value, data, operation }: { to: Address; value: bigint; data: Hex; operation: bigint },
  call: CallContext,
): InnerCalls => ({
  from: call.module?.target ?? call.to,
  calls: [innerCall(to, value, data, operation)],
  claimed: true,
})

export const setsCooldown = (delay: Address, cooldown: bigint): Action[] =>
  cooldown === 0n
    ? grants('no-delay', phrase`Set the cooldown of ${delay} to 0: its modules act at once, with no time to cancel`)
    : grants('module', phrase`Set the cooldown of ${delay} to ${duration(cooldown)}, the time in which to cancel`)

const givesOwnership = (module: Address, holder: Address): Action => ({
  kind: 'control',
  contract: module,
  holder,
  sentence: phrase`Give ownership of ${module} to ${holder}, who can rewrite its rules, and so control the Safe that has it enabled`,
})

const pointsAt = (setting: string, module: Address, address: Address): Action[] =>
  grants('module', phrase`Set the ${setting} of ${module} to ${address}`, address)

interface SetUp {
  owner: Address
  avatar: Address
  target: Address
  cooldown: bigint
  expiration: bigint
}

/** Roles takes the first three of what Delay takes. */
function readSetUp(initializer: Hex): SetUp | undefined {
  const parameters = decodeCall([parseSignature('setUp(bytes)')], initializer)?.args[0]
  if (typeof parameters !== 'string') return undefined
  const values = readArguments(parseAbiParameters('address, address, address, uint256, uint256'), parameters.slice(2))
  const [owner, avatar, target, cooldown, expiration] = values as [Address, Address, Address, bigint, bigint]
  return { owner, avatar, target, cooldown, expiration }
}

/** Nothing is unusual in a modifier that belongs to its deployer, acts on it, and has a cooldown. */
function deploysModifier(address: Address, known: KnownModule, setUp: SetUp, call: CallContext): Action[] {
  const { from: deployer, to: factory } = call
  const { owner, avatar, target, cooldown, expiration } = setUp
  const isDelay = known.family === 'delay'
  const expiry = expiration === 0n ? 'never expire' : `expire ${duration(expiration)} later`
  const timing = isDelay ? `. Its calls wait ${duration(cooldown)}, and ${expiry}` : ''
  const sentence = phrase`Deploy ${address}, owned by ${owner}, to act on ${target}${timing}`
  // While it is set up, the factory is its owner.
  const implies = [factory, owner].map((holder) => givesOwnership(address, holder))
  return [
    { kind: 'deployment', address, module: { ...known, owner, target }, implies, sentence },
    ...(owner === deployer ? [] : [givesOwnership(address, owner)]),
    ...(avatar === deployer ? [] : pointsAt('avatar', address, avatar)),
    ...(target === deployer ? [] : pointsAt('target', address, target)),
    ...(isDelay && cooldown === 0n ? setsCooldown(address, cooldown) : []),
  ]
}

function deploys(args: { masterCopy: Address; initializer: Hex; saltNonce: bigint }, call: MeaningContext): Action[] {
  const known = masterCopyAt(args.masterCopy)
  if (!known || !isZodiacFactory(call.to)) return []
  const address = predictModuleAddress(call.to, args.masterCopy, args.initializer, args.saltNonce)
  const setUp = known.family === 'other' ? undefined : readSetUp(args.initializer)
  if (setUp) return deploysModifier(address, known, setUp, call)
  return [
    { kind: 'deployment', address, module: known, sentence: phrase`Deploy ${address}` },
    ...grants('module', phrase`Set up ${address} with an owner and rules that are not read here`),
  ]
}

/** What Zodiac's modifiers share, and their factory. A modifier is a module that has modules of its own. */
export const zodiac: Protocol = {
  functions: [
    fn('deployModule(address masterCopy, bytes initializer, uint256 saltNonce)', { actions: deploys }),
    fn('enableModule(address module)', {
      on: MODIFIERS,
      actions({ module }, call) {
        const sentence =
          call.module?.family === 'delay'
            ? phrase`Let ${module} queue ANY call in ${call.to}, which anyone can execute after the cooldown`
            : phrase`Let ${module} act through ${call.to}, as far as its roles allow`
        return [{ kind: 'module', safe: call.to, module, enabled: true, sentence }]
      },
    }),
    fn('disableModule(address prevModule, address module)', {
      on: MODIFIERS,
      actions: ({ module }, { to }) => [{ kind: 'revocation', sentence: phrase`Stop ${module} acting through ${to}` }],
    }),
    fn('transferOwnership(address newOwner)', {
      on: MODIFIERS,
      actions: ({ newOwner }, { to }) => [givesOwnership(to, newOwner)],
    }),
    fn('setAvatar(address avatar)', { actions: ({ avatar }, { to }) => pointsAt('avatar', to, avatar) }),
    fn('setTarget(address target)', { actions: ({ target }, { to }) => pointsAt('target', to, target) }),
  ],
}
