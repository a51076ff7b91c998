/** Inside this repository, `@safe-cli/core` resolves to its sources. Everyone else gets its built entry point. */
export const SOURCE_CONDITION = 'safe-source'
