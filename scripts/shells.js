import { aptInstall, canUseApt, onPath } from './browser.js'

/** Completion is tested in the real shells, and never skipped. */
export function ensureShells() {
  const missing = ['bash', 'zsh', 'fish'].filter((shell) => !onPath(shell))
  if (missing.length === 0) return
  if (canUseApt()) aptInstall(...missing)
  else console.error(`The tests of completion will fail until you install ${missing.join(' and ')}.`)
}
