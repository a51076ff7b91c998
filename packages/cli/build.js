import { chmodSync, cpSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

const UNUSED = [
  // Schemas and migrations, which are most of conf's size.
  { importer: /node_modules[\\/]conf[\\/]/, id: /^(ajv|semver)/ },
  // A second native module, needed only to watch for devices being plugged in.
  { importer: /hw-transport-node-hid[\\/]/, id: /^usb$/ },
]

const withoutUnusedFeatures = {
  name: 'without-unused-features',
  resolveId: (id, importer) =>
    UNUSED.some((unused) => unused.id.test(id) && unused.importer.test(importer)) ? '\0unused' : null,
  load: (id) => (id === '\0unused' ? 'export const Ajv2020 = undefined, usb = undefined; export default {}' : null),
}

/** The native module travels inside dist, prebuilt for every system, so that installing compiles and fetches nothing. */
function copyNativeModule() {
  for (const name of ['node-hid', 'pkg-prebuilds']) {
    const from = dirname(createRequire(import.meta.url).resolve(`${name}/package.json`))
    const isNeeded = (path) => /^($|package\.json|LICENSE|prebuilds|lib|[\w-]+\.js$)/.test(relative(from, path))
    cpSync(from, here(`dist/node_modules/${name}`), { recursive: true, filter: isNeeded })
  }
}

rmSync(here('dist'), { recursive: true, force: true })
await build({
  input: { safe: here('src/main.ts') },
  platform: 'node',
  plugins: [withoutUnusedFeatures],
  external: ['node-hid'],
  transform: { target: 'node20.19' },
  output: {
    dir: here('dist'),
    // CommonJS starts sooner than ES modules do on Node 20.
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: 'chunks/[name]-[hash].cjs',
    postBanner: (chunk) => (chunk.isEntry ? '#!/usr/bin/env node' : ''),
    dynamicImportInCjs: false,
    minify: true,
  },
})
cpSync(here('../web/dist'), here('dist/web'), { recursive: true })
copyNativeModule()
chmodSync(here('dist/safe.cjs'), 0o755)
