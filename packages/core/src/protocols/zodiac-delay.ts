import { type FunctionMeaning, fn, type Protocol } from './define.js'
import { phrase } from './phrase.js'
import { grants, ofFamily, revokes } from './powers.js'
import { MODULE_CALL } from './safe.js'
import { duration } from './time.js'
import { setsCooldown, throughModifier } from './zodiac.js'

const queues: FunctionMeaning<Parameters<typeof throughModifier>[0]> = {
  on: ['delay'],
  inner: (args, call) => ({ ...throughModifier(args, call), deferred: true }),
  heading: (_, { to }) => phrase`Queue this in ${to}, for anyone to execute after the cooldown:`,
}

/** Its modules queue calls, which wait out a cooldown. This is the recovery of Safe{Wallet}. */
export const zodiacDelay: Protocol = {
  functions: ofFamily('delay', 'a Zodiac Delay', [
    fn('setTxCooldown(uint256 cooldown)', { actions: ({ cooldown }, { to }) => setsCooldown(to, cooldown) }),
    fn('setTxExpiration(uint256 expiration)', {
      actions: ({ expiration }, { to }) =>
        grants(
          'module',
          phrase`Let calls queued in ${to} be executed ${expiration === 0n ? 'at any time' : `for ${duration(expiration)}`} after their cooldown`,
        ),
    }),
    fn('setTxNonce(uint256 nonce)', {
      actions: ({ nonce }, { to }) => revokes(phrase`Cancel the calls queued in ${to} before number ${nonce}`),
    }),
    fn('skipExpired()', { actions: (_, { to }) => revokes(phrase`Drop the expired calls queued in ${to}`) }),
    fn(`execTransactionFromModule(${MODULE_CALL})`, queues),
    fn(`execTransactionFromModuleReturnData(${MODULE_CALL})`, queues),
    fn(`executeNextTx(${MODULE_CALL})`, {
      inner: throughModifier,
      heading: (_, { to }) => phrase`Execute the next call that is queued in ${to}:`,
    }),
  ]),
}
