import { maskUrl } from '../../network/http.js'
import type { Chain } from '../../store/chains.js'
import { SETTINGS, type SettingName } from '../../store/settings.js'

export const maskedSetting = (name: SettingName, value: string): string =>
  SETTINGS[name].secret && value !== '' ? '********' : value

export function maskedChain({ rpcUrls, witnessUrls, serviceUrl, ...rest }: Chain): Chain & { rpcUrl?: string } {
  const masked = rpcUrls.map(maskUrl)
  // The hosted service takes its key in a header, so its path is no secret.
  const isHosted = /^https:\/\/api\.safe\.global\/tx-service\/[\w-]+$/.test(serviceUrl ?? '')
  const service = serviceUrl && !isHosted ? maskUrl(serviceUrl) : serviceUrl
  return { ...rest, rpcUrl: masked[0], rpcUrls: masked, witnessUrls: witnessUrls?.map(maskUrl), serviceUrl: service }
}
