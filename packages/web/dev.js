// Serves the page from its sources, and reloads it when one changes.
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { createServer } from 'vite'
import { pageConstants, pageResolution } from './shims.js'

const { values } = parseArgs({ options: { port: { type: 'string', default: '5173' } } })

const server = await createServer({
  root: fileURLToPath(new URL('.', import.meta.url)),
  configFile: false,
  // A missing file is a 404, so no service worker is installed to keep old code.
  appType: 'mpa',
  resolve: pageResolution,
  // Vite's search for dependencies stops at a worker, and finding one late reloads the page under a running command.
  optimizeDeps: {
    entries: ['index.html', '../platform-adapters/src/crypto/scrypt-worker.ts'],
    rolldownOptions: { transform: { define: pageConstants } },
  },
  server: { host: '127.0.0.1', port: Number(values.port) },
})
await server.listen()
server.printUrls()
