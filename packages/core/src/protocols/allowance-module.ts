import { type Address, zeroAddress } from 'viem'
import type { Asset } from '../safe/transfers.js'
import { type Action, approval, COIN, isUnlimited, transfer } from './actions.js'
import { fn, type Protocol } from './define.js'
import { erc20Asset } from './erc20.js'
import { type Phrase, phrase } from './phrase.js'
import { grants, ofFamily, revokes } from './powers.js'
import { every } from './time.js'

export const assetOf = (token: Address): Asset => (token === zeroAddress ? COIN : erc20Asset(token))
const nameOf = (token: Address): string => (token === zeroAddress ? 'the coin' : token)

const endsLimit = (delegate: Address, token: Address, module: Address): Action[] =>
  revokes(phrase`End the spending limit of ${delegate} for ${nameOf(token)}, at ${module}`)

interface LimitTerms {
  delegate: Address
  token: Address
  amount: bigint
  periodMinutes: bigint
}

const periodInWords = (minutes: bigint): string => (minutes === 0n ? 'in all' : every(minutes * 60n))

/** As in "payroll may take 500 USDC every day with no signature". */
export const limitPhrase = ({ delegate, token, amount, periodMinutes }: LimitTerms): Phrase =>
  phrase`${delegate} may take ${{ asset: assetOf(token), amount }} ${periodInWords(periodMinutes)} with no signature`

/** Safe's spending limits. The caller is the Safe whose limits change. */
export const allowanceModule: Protocol = {
  functions: ofFamily('allowance', "Safe's allowance module", [
    fn('setAllowance(address delegate, address token, uint96 amount, uint16 resetTimeMin, uint32 resetBaseMin)', {
      actions({ delegate, token, amount, resetTimeMin }, { to }) {
        if (amount === 0n) return endsLimit(delegate, token, to)
        const limit = limitPhrase({ delegate, token, amount, periodMinutes: resetTimeMin })
        const scope = isUnlimited(approval({ token, spender: delegate, amount })) ? 'unlimited-allowance' : 'allowance'
        return grants(scope, phrase`${limit}, through ${to}`, delegate)
      },
    }),
    fn('resetAllowance(address delegate, address token)', {
      actions: ({ delegate, token }, { to }) =>
        grants(
          'allowance',
          phrase`${delegate} may take the whole spending limit for ${nameOf(token)} again with no signature, through ${to}`,
          delegate,
        ),
    }),
    // Limits outlive `removeDelegate`, so this alone can bring one back.
    fn('addDelegate(address delegate)', {
      actions: ({ delegate }, { to }) =>
        grants('module', phrase`Let ${delegate} use any spending limit that is or was set for it at ${to}`, delegate),
    }),
    fn('deleteAllowance(address delegate, address token)', {
      actions: ({ delegate, token }, { to }) => endsLimit(delegate, token, to),
    }),
    fn('removeDelegate(address delegate, bool removeAllowances)', {
      actions: ({ delegate, removeAllowances }, { to }) =>
        revokes(
          phrase`Remove the delegate ${delegate} at ${to}, ${removeAllowances ? 'with its limits' : 'whose limits return if it is added again'}`,
        ),
    }),
    fn(
      'executeAllowanceTransfer(address safe, address token, address to, uint96 amount, address paymentToken, uint96 payment, address delegate, bytes signature)',
      {
        heading: ({ delegate }, call) => phrase`Use the spending limit of ${delegate} at ${call.to}:`,
        actions: ({ safe, token, to, amount }) => [transfer(assetOf(token), safe, to, amount)],
        unknown: ({ safe, paymentToken, payment }) =>
          payment === 0n
            ? undefined
            : phrase`${safe} also pays ${{ asset: assetOf(paymentToken), amount: payment }} to whoever executes this, who is unknown.`,
      },
    ),
  ]),
}
