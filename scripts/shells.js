import { aptInstall, canUseApt, onPath } from './browser.js'

/** Completion is tested in the real shells, and never skipped. */
export function ensureShells() {
  const missing = ['bash', 'zsh', 'fish'].filter((shell) => !onPath(shell))
  if (missing.length === 0) return
  if (canUseApt()) return aptInstall(...missing)
  console.error(`The tests of completion need ${missing.join(' and ')}. Install what is missing, and run this again.`)
  process.exit(1)
}
