import { badInput } from '../errors.js'
import { DEFAULT_PAGE_PORT } from '../ports/host.js'
import type { Platform } from '../ports/platform.js'
import type { StoragePort } from '../ports/storage.js'
import { CREATABLE_VERSIONS } from '../safe/versions.js'
import { configRecord } from './config.js'

export interface Setting {
  about: string
  fallback: string
  secret?: boolean
  /** An environment variable that takes precedence. */
  env?: string
  choices?: readonly string[]
  pattern?: [RegExp, description: string]
}

const ON_OFF = ['true', 'false']
const WEB_ADDRESS: Setting['pattern'] = [
  /^https?:\/\/([a-z0-9.-]+|\[::1\])(:\d{1,5})?(\/[\w./~%-]*)?$/i,
  'an http or https URL, without a query',
]
const API_KEY: Setting['pattern'] = [/^[!-~]+$/, 'a key without spaces']

const settings = {
  safeVersion: { about: 'The version of new Safes', fallback: '1.4.1', choices: CREATABLE_VERSIONS },
  offline: { about: 'Act as if --offline were always given', fallback: 'false', choices: ON_OFF },
  timeout: {
    about: 'Seconds to wait for one network reply',
    fallback: '15',
    pattern: [/^[1-9]\d{0,2}$/, 'a number from 1 to 999'],
  },
  safeApiKey: {
    about: 'Key for the Transaction Service',
    fallback: '',
    secret: true,
    env: 'SAFE_API_KEY',
    pattern: API_KEY,
  },
  etherscanApiKey: {
    about: 'Key for ABI look-ups on Etherscan',
    fallback: '',
    secret: true,
    env: 'ETHERSCAN_API_KEY',
    pattern: API_KEY,
  },
  abiLookup: {
    about: 'Ask Sourcify and Etherscan about contracts that are not built in',
    fallback: 'true',
    choices: ON_OFF,
  },
  sourcifyUrl: { about: 'The Sourcify server', fallback: 'https://sourcify.dev/server', pattern: WEB_ADDRESS },
  etherscanUrl: { about: 'The Etherscan API', fallback: 'https://api.etherscan.io/v2/api', pattern: WEB_ADDRESS },
  pageUrl: {
    about: 'The page that share links open; by default the one that you are in, or that of `safe web`',
    fallback: `http://127.0.0.1:${DEFAULT_PAGE_PORT}/`,
    pattern: WEB_ADDRESS,
  },
} satisfies Record<string, Setting>

export type SettingName = keyof typeof settings
export const SETTINGS: Record<SettingName, Setting> = settings
export const SETTING_NAMES = Object.keys(settings) as SettingName[]

/** Takes any spelling: `safe-api-key`, or `preferences.safeApiKey` as in the official CLI's file. */
export function settingNamed(text: string): SettingName {
  const wanted = text.toLowerCase().replace(/^(defaults|preferences)\.|[-_]/g, '')
  const name = SETTING_NAMES.find((candidate) => candidate.toLowerCase() === wanted)
  // Not quoted: it is the API key itself when the name was left out.
  if (!name) throw badInput('There is no setting of that name.', `The settings are ${SETTING_NAMES.join(', ')}.`)
  return name
}

export async function readSettings(
  platform: Pick<Platform, 'storage' | 'env' | 'pageUrl'>,
): Promise<Record<SettingName, string>> {
  const { storage, env, pageUrl } = platform
  const stored = (await configRecord.read(storage)).settings
  const fallbackOf = (name: SettingName): string => (name === 'pageUrl' && pageUrl) || SETTINGS[name].fallback
  const current = (name: SettingName): string =>
    env[SETTINGS[name].env ?? '']?.trim() || (stored[name] ?? fallbackOf(name))
  return Object.fromEntries(SETTING_NAMES.map((name) => [name, current(name)])) as Record<SettingName, string>
}

/** An empty value restores the default. */
export function checkedSetting(name: SettingName, value: string): string {
  const { choices, pattern } = SETTINGS[name]
  if (value !== '' && (choices?.includes(value) === false || pattern?.[0].test(value) === false)) {
    throw badInput(`That is not a value for ${name}.`, `Give ${choices?.join(' or ') ?? pattern?.[1]}.`)
  }
  return value
}

export async function writeSettings(storage: StoragePort, values: Partial<Record<SettingName, string>>): Promise<void> {
  for (const [name, value] of Object.entries(values)) checkedSetting(name as SettingName, value)
  await configRecord.update(storage, (config) => ({
    ...config,
    settings: Object.fromEntries(Object.entries({ ...config.settings, ...values }).filter(([, value]) => value !== '')),
  }))
}
