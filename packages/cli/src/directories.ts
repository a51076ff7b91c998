import envPaths from 'env-paths'

export const dataDirectory = (): string => process.env.SAFE_CONFIG_DIR || envPaths('safe-cli', { suffix: '' }).config

/** The same name with conf's default suffix. */
export const officialDirectory = (): string => envPaths('safe-cli').config
