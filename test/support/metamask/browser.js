import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright-core'
import { build } from 'vite'
import { installTestPackages } from '../../../scripts/test-packages.js'
import { launchOptions } from '../browser.js'
import { createMachine } from '../machine.js'
import { sendJson, serve } from '../servers.js'
import { createWallet } from './wallet.js'

const SOURCE = fileURLToPath(new URL('extension', import.meta.url))

// What MetaMask's streams expect of Node.
const PROCESS = 'const process = { env: {}, nextTick: (call, ...args) => queueMicrotask(() => call(...args)) };'

async function buildExtension(packages, walletUrl) {
  const outDir = createMachine().home
  // Beside the packages, so that its imports resolve to them.
  const root = join(packages, 'extension')
  cpSync(SOURCE, root, { recursive: true })
  cpSync(SOURCE, outDir, { recursive: true })
  for (const name of ['inpage', 'background'])
    await build({
      root,
      configFile: false,
      logLevel: 'error',
      define: { 'process.env.WALLET_URL': JSON.stringify(walletUrl), global: 'globalThis' },
      resolve: { alias: { buffer: 'buffer/', events: 'events/' } },
      build: {
        outDir,
        emptyOutDir: false,
        minify: false,
        lib: { entry: `${name}.js`, formats: ['iife'], name, fileName: () => `${name}.js` },
        rolldownOptions: { output: { intro: PROCESS } },
      },
    })
  return outDir
}

/** Chromium with an unpacked extension, behind which is a wallet that holds the keys of `people`. */
export async function launchWithWallet(chain, people, device = {}) {
  const packages = installTestPackages('metamask')
  const wallet = createWallet(packages, chain, people)
  const server = await serve(async ({ body }, response) => sendJson(response, await wallet.handle(JSON.parse(body))))
  const extension = await buildExtension(packages, server.url)
  const options = await launchOptions()
  const context = await chromium.launchPersistentContext(createMachine().home, {
    ...options,
    args: [...options.args, '--enable-unsafe-extension-debugging'],
    ignoreDefaultArgs: ['--disable-extensions'],
    viewport: { width: 1200, height: 1400 },
    ...device,
  })
  // Google's own builds ignore --load-extension.
  await (await context.browser().newBrowserCDPSession()).send('Extensions.loadUnpacked', { path: extension })
  if (context.serviceWorkers().length === 0) await context.waitForEvent('serviceworker')
  return { wallet, context, close: () => context.close().then(server.stop) }
}
