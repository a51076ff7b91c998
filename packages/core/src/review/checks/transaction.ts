import { type Finding, gravestFirst } from '../findings.js'
import { checkBalances } from './balances.js'
import { checkCalls } from './calls.js'
import { checkConstructors } from './constructors.js'
import { checkControl } from './control.js'
import type { TransactionFacts } from './facts.js'
import { checkFailedTransfers } from './failed-transfers.js'
import { checkForwarding } from './forwarding.js'
import { checkGasCap } from './gas-cap.js'
import { checkGuardLockout } from './guard-lockout.js'
import { checkHiddenWrites } from './hidden-writes.js'
import { checkInstalled } from './installed.js'
import { checkInstalledModules } from './modules.js'
import { checkNonce } from './nonce.js'
import { checkOutflows } from './outflows.js'
import { checkQueue } from './queue.js'
import { checkReplay } from './replay.js'
import { checkSafeTxGas } from './safe-tx-gas.js'
import { checkSimulation } from './simulation.js'
import { checkIncomingTokens, checkTokenSymbols } from './token-symbol.js'
import { checkUndeclared } from './undeclared.js'

const TRANSACTION_CHECKS = [
  ...[checkSimulation, checkHiddenWrites, checkUndeclared, checkGuardLockout],
  ...[checkFailedTransfers, checkBalances, checkOutflows, checkForwarding],
  ...[checkGasCap, checkSafeTxGas, checkNonce, checkQueue],
  ...[checkControl, checkInstalled, checkInstalledModules, checkConstructors],
  ...[checkTokenSymbols, checkIncomingTokens],
]

export const checkTransaction = (facts: TransactionFacts): Finding[] =>
  gravestFirst([
    ...checkCalls(facts.calls, facts, facts.safe),
    ...TRANSACTION_CHECKS.flatMap((check) => check(facts)),
    ...checkReplay(facts.proposal),
  ])
