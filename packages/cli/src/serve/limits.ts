const MINUTE = 60_000

export const LIMITS = {
  tokenMs: 5 * MINUTE,
  credentialMs: 12 * 60 * MINUTE,
  /** A shell ends once no controller has been connected for this long. */
  abandonedMs: 15 * MINUTE,
  /** How long someone waits for the host's approval, and how many can. */
  approvalMs: 5 * MINUTE,
  waiting: 8,
  /** What remote users can add to the workspace, by uploads and commands together. */
  addedBytes: 200 * 1024 * 1024,
  addedFiles: 1000,
  shells: 8,
  clients: 32,
  clientsEach: 4,
  /** Connections that have not yet shown a token, and how long each may take. */
  strangers: 16,
  greetingMs: 10_000,
  longestDelayMs: 5000,
  /** Past this much unsent output, a client gets nothing until it has caught up, and then a fresh screen. */
  backlogBytes: 1024 * 1024,
  stalledMs: 30_000,
} as const
