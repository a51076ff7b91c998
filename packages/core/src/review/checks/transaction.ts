import { type Finding, gravestFirst } from '../findings.js'
import { checkCalls } from './calls.js'
import type { TransactionFacts } from './facts.js'
import { checkGasCap } from './gas-cap.js'
import { checkHiddenWrites } from './hidden-writes.js'
import { checkNonce } from './nonce.js'
import { checkReplay } from './replay.js'
import { checkSimulation } from './simulation.js'
import { checkUndeclared } from './undeclared.js'

const TRANSACTION_CHECKS = [checkSimulation, checkHiddenWrites, checkUndeclared, checkGasCap, checkNonce]

export const checkTransaction = (facts: TransactionFacts): Finding[] =>
  gravestFirst([
    ...checkCalls(facts.calls, facts, facts.safe),
    ...TRANSACTION_CHECKS.flatMap((check) => check(facts)),
    ...checkReplay(facts.proposal),
  ])
