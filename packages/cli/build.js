import { chmodSync, cpSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

/** conf loads a schema validator and semver for features that are not used here. They are most of its size. */
const withoutUnusedConfFeatures = {
  name: 'without-unused-conf-features',
  resolveId: (id, importer) =>
    /^(ajv|semver)/.test(id) && /node_modules[\\/]conf[\\/]/.test(importer) ? '\0unused' : null,
  load: (id) => (id === '\0unused' ? 'export const Ajv2020 = undefined; export default {}' : null),
}

rmSync(here('dist'), { recursive: true, force: true })
await build({
  input: { safe: here('src/main.ts') },
  platform: 'node',
  plugins: [withoutUnusedConfFeatures],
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
chmodSync(here('dist/safe.cjs'), 0o755)
