/** What a backup holds. Shell history, cached ABIs and checkpoints are left out. */
export const SINGLE_DOCUMENTS = ['config', 'wallets', 'safes', 'contacts', 'sandbox'] as const

/** Folders whose documents' names start with a chain id. */
export const CHAIN_FOLDERS = [
  'transactions',
  'submissions',
  'messages',
  'payees',
  'tokens',
  'contracts',
  'drafts',
] as const
