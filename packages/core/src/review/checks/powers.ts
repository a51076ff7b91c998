import type { Action, Power } from '../../protocols/actions.js'
import { type Finding, type FindingCode, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

const CODES: Record<Power['scope'], FindingCode> = {
  allowance: 'token-approval',
  'unlimited-allowance': 'unlimited-approval',
  operator: 'operator-approval',
  module: 'module-permission',
  delegatecall: 'delegatecall-permission',
  'no-delay': 'delay-removed',
}

export const checkPower = (action: Action, { sentence }: ActionFacts): Finding[] =>
  action.kind === 'power' ? [finding(CODES[action.scope], `${sentence}.`)] : []
