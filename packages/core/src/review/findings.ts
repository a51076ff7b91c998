export const FINDING_LEVELS = {
  'untrusted-delegatecall': 'danger',
  'singleton-change': 'danger',
  'hidden-storage-write': 'danger',
  'module-enabled': 'danger',
  'faulty-module': 'danger',
  'guard-change': 'danger',
  'guard-lockout': 'danger',
  'fallback-handler-change': 'danger',
  'gas-refund': 'danger',
  'lookalike-address': 'danger',
  'state-contradicted': 'danger',
  'owner-takeover': 'danger',
  'unreachable-threshold': 'danger',
  'self-owner': 'danger',
  'former-owners': 'danger',
  'pending-recovery': 'danger',
  'hidden-controller': 'danger',
  'unchecked-takeover': 'warning',
  'original-setup': 'warning',
  'absent-owner': 'warning',
  'owner-change': 'warning',
  'threshold-change': 'warning',
  'official-upgrade': 'warning',
  'unofficial-singleton': 'warning',
  'unofficial-fallback-handler': 'warning',
  'token-approval': 'warning',
  'unlimited-approval': 'warning',
  'operator-approval': 'warning',
  'module-permission': 'warning',
  'delegatecall-permission': 'warning',
  'delay-removed': 'warning',
  'module-call': 'warning',
  'guard-call': 'warning',
  'unknown-module': 'warning',
  'has-faulty-module': 'warning',
  'not-understood': 'warning',
  'unverified-contract': 'warning',
  'ownership-transfer': 'warning',
  'contract-upgrade': 'warning',
  'deployer-is-owner': 'warning',
  'undecoded-call': 'warning',
  'call-to-no-code': 'warning',
  burn: 'warning',
  'undeclared-outflow': 'warning',
  'foreign-receiver': 'warning',
  'transfer-failed': 'warning',
  'balance-mismatch': 'warning',
  'forwarding-recipient': 'warning',
  'similar-address': 'warning',
  'lookalike-token': 'warning',
  'token-decimals': 'warning',
  'other-chain-recipient': 'warning',
  'will-revert': 'warning',
  'exceeds-gas-cap': 'warning',
  'not-simulated': 'warning',
  'nonce-conflict': 'warning',
  'nonce-gap': 'warning',
  'queue-not-applied': 'warning',
  'low-safe-tx-gas': 'warning',
  'other-chain': 'warning',
  'state-unconfirmed': 'warning',
  'other-account': 'warning',
  'unrecognised-message': 'warning',
  'hash-message': 'warning',
  'nothing-in-return': 'warning',
  'presigned-order': 'warning',
  'unknown-guard': 'warning',
  'threshold-of-one': 'warning',
  'contract-owner': 'warning',
  'delegated-owner': 'warning',
  'delayed-call': 'warning',
  'past-delegatecall': 'warning',
  'other-chain-owners': 'warning',
  'audit-incomplete': 'warning',
  'threshold-of-all': 'note',
  'nested-safe-owner': 'note',
  'first-time-recipient': 'note',
  'has-unknown-module': 'note',
  'replayable-signature': 'note',
  'unknown-message': 'note',
  'open-order': 'note',
  'unchecked-destination': 'note',
} as const

export type FindingCode = keyof typeof FINDING_LEVELS
export type Level = (typeof FINDING_LEVELS)[FindingCode]

export interface Finding {
  code: FindingCode
  level: Level
  message: string
  /** The path of the call that it is about. The transaction's own call has the empty path. */
  call?: string
}

export const finding = (code: FindingCode, message: string, call?: string): Finding => ({
  code,
  level: FINDING_LEVELS[code],
  message,
  call,
})

const LEVELS: readonly Level[] = ['danger', 'warning', 'note']

export const gravestFirst = <F extends Finding>(findings: readonly F[]): F[] =>
  LEVELS.flatMap((level) => findings.filter((found) => found.level === level))

export const reaches = (found: Finding, level: Level): boolean => LEVELS.indexOf(found.level) <= LEVELS.indexOf(level)
