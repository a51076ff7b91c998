export const CONTRACT_ROLES = [
  'singleton',
  'singletonL2',
  'proxyFactory',
  'fallbackHandler',
  'extensibleFallbackHandler',
  'tokenCallbackHandler',
  'multiSend',
  'multiSendCallOnly',
  'signMessageLib',
  'createCall',
  'simulateTxAccessor',
  'safeMigration',
  'safeToL2Migration',
  'safeToL2Setup',
] as const

export type ContractRole = (typeof CONTRACT_ROLES)[number]
