import type { Platform } from '@safe-cli/core'
import envPaths from 'env-paths'

export const dataDirectory = (env: Platform['env'] = process.env): string =>
  env.SAFE_CONFIG_DIR || envPaths('safe-cli', { suffix: '' }).config

/** The same name with conf's default suffix. */
export const officialDirectory = (): string => envPaths('safe-cli').config
