import { aptInstall, canUseApt, findFirefox, onPath } from './browser.js'

/** Completion is tested in the real shells and the page in a real Firefox. Neither is ever skipped. */
export function ensurePrograms() {
  const missing = ['bash', 'zsh', 'fish'].filter((shell) => !onPath(shell))
  if (!findFirefox()) missing.push('firefox-esr')
  if (missing.length === 0) return
  if (canUseApt()) return aptInstall(...missing)
  console.error(`The integration tests need ${missing.join(' and ')}. Install what is missing, and run this again.`)
  process.exit(1)
}
