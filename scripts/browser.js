import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { run } from './tools.js'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
]

export const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync)

export const canUseApt = () => process.getuid?.() === 0 && onPath('apt-get') !== undefined

export function aptInstall(...packages) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  run('apt-get', ['update', '-qq'], { env })
  run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...packages], { env })
}

export async function findBrowser() {
  const installed = [process.env.CHROME_PATH, ...NAMES.map(onPath), ...USUAL_PLACES].find(
    (path) => path && existsSync(path),
  )
  if (installed) return installed
  const downloaded = (await import('playwright-core')).chromium.executablePath()
  return existsSync(downloaded) ? downloaded : undefined
}

export const findFirefox = () => ['firefox-esr', 'firefox'].map(onPath).find(Boolean)

/** The browser tests are never skipped: without a browser, one is installed or the run fails. */
export async function ensureBrowser() {
  if (await findBrowser()) return
  if (canUseApt()) aptInstall('chromium', 'fonts-dejavu-core')
  else run(process.execPath, ['node_modules/playwright-core/cli.js', 'install', '--no-shell', 'chromium'])
  if (!(await findBrowser())) throw new Error('No Chrome or Chromium was found. Install one, or set CHROME_PATH.')
}
