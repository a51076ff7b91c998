import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { collectLicences } from '../../scripts/licences.js'
import { SOURCE_CONDITION } from '../../scripts/source-condition.js'
import { writeBytecode } from './bytecode.js'
import { writeDeclarations } from './declarations.js'
import { deferredCurves, lazyRandomBytes, smallCurveTable } from './start-up.js'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

const UNUSED = [
  // Schemas and migrations, which are most of conf's size.
  { importer: /node_modules[\\/]conf[\\/]/, id: /^(ajv|semver)/ },
  // Subcommands that are separate programs. Loading it is a tenth of the time that help takes.
  { importer: /node_modules[\\/]commander[\\/]/, id: /^node:child_process$/ },
  // It takes over a dozen signals and raises them again, to remove temporary files that the next write removes anyway.
  { importer: /node_modules[\\/]atomically[\\/]/, id: /^when-exit$/ },
  // Ledger's transport needs it only to watch for devices being plugged in.
  { importer: /hw-transport-node-hid[\\/]/, id: /^usb$/ },
  // Kerberos, which needs a native module.
  { importer: /https-proxy-agent[\\/]/, id: /^proxy-agent-negotiate$/ },
  // With DEBUG set, it would print a proxy's password.
  { importer: /-proxy-agent[\\/]/, id: /^debug$/ },
  // Traces of the EVM's own workings.
  { importer: /@ethereumjs[\\/]/, id: /^debug$/ },
]

const STAND_IN = 'export let Ajv2020, usb, createNegotiateAuth; export default () => () => {}'

const withoutUnusedFeatures = {
  name: 'without-unused-features',
  resolveId: (id, importer) =>
    UNUSED.some((unused) => unused.id.test(id) && unused.importer.test(importer)) ? '\0unused' : null,
  load: (id) => (id === '\0unused' ? STAND_IN : null),
}

/** Its Unicode patterns are slow to compile, and most output is ASCII, so it gets a file that is loaded on first use. */
const lazyStringWidth = {
  name: 'lazy-string-width',
  resolveId(id, importer) {
    if (id === 'fast-string-width' && /view[\\/]text\.ts$/.test(importer)) return '\0lazy-width'
    return id === './string-width.cjs' ? { id, external: true } : null
  },
  load: (id) => (id === '\0lazy-width' ? "export default (text) => require('./string-width.cjs')(text)" : null),
}

/** Not an `input`, to which the bundler may add exports for its own use. */
const libraryEntry = {
  name: 'library-entry',
  buildStart() {
    const id = here('src/library/bundle.ts')
    this.emitFile({ type: 'chunk', id, fileName: 'library.cjs', preserveSignature: 'strict' })
  },
}

const folderOf = (name) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`))
const NATIVE_PACKAGES = ['node-hid', 'pkg-prebuilds']

/** The native module travels inside dist, prebuilt for every system, so that installing compiles and fetches nothing. */
function copyNativeModule() {
  // It is compiled into each binary.
  cpSync(join(folderOf('node-hid'), 'hidapi/LICENSE-bsd.txt'), here('dist/node_modules/node-hid/LICENSE-hidapi.txt'))
  for (const name of NATIVE_PACKAGES) {
    const from = folderOf(name)
    const isNeeded = (path) => /^($|package\.json|LICENSE|prebuilds|lib|[\w-]+\.js$)/.test(relative(from, path))
    // On Linux it loads its hidraw build, and never the one for libusb.
    const filter = (path) => isNeeded(path) && !basename(path).startsWith('HID-linux')
    cpSync(from, here(`dist/node_modules/${name}`), { recursive: true, filter })
  }
}

const requireFromAdapters = createRequire(here('../platform-adapters/package.json'))
const USB_FOLDER = join(requireFromAdapters.resolve('usb'), '../..')

/** Its binaries are too large to carry for every system, so only the one that loads here goes along, if any does. */
function copyUsb() {
  const to = (path) => here(`dist/node_modules/usb/${path}`)
  for (const path of ['package.json', 'LICENSE.md', 'index.js', 'dist/index.js'])
    cpSync(join(USB_FOLDER, path), to(path))
  try {
    requireFromAdapters('usb')
  } catch {
    console.warn('The usb package does not load on this system, so this build cannot reach a Trezor over USB.')
  }
  for (const path of Object.keys(requireFromAdapters.cache))
    if (/^usb\..+\.node$/.test(basename(path))) cpSync(path, to(basename(path)))
}

/** Turbo restores a cached page over what is there, so files of earlier builds may lie beside those that it lists. */
function copyPage() {
  const listed = readFileSync(here('../web/dist/SHA256SUMS'), 'utf8').match(/(?<= {2}).+/g)
  for (const path of [...listed, 'SHA256SUMS']) cpSync(here(`../web/dist/${path}`), here(`dist/web/${path}`))
}

/** The one-time page that reaches a browser's wallets. It is not minified: it is short enough to read there. */
async function buildWalletPage() {
  const source = (name) => here(`../platform-adapters/src/extensions/page/${name}`)
  await build({
    input: source('main.ts'),
    cwd: here('.'),
    platform: 'browser',
    resolve: { conditionNames: [SOURCE_CONDITION, 'browser', 'default'] },
    output: { file: here('dist/wallet-page/wallet.js'), format: 'iife' },
  })
  for (const name of ['wallet.html', 'wallet.css']) cpSync(source(name), here(`dist/wallet-page/${name}`))
}

/** `import` and `require` get the same instance, so that an error from one is a `SafeError` of the other. */
function writeLibraryModule(chunks) {
  const { exports } = chunks.find(({ fileName }) => fileName === 'library.cjs')
  const source = `import library from './library.cjs'\nexport const { ${exports.join(', ')} } = library\n`
  writeFileSync(here('dist/library.mjs'), source)
}

const ENTRY = `#!/usr/bin/env node
require('./loader.cjs').load(require('node:path').join(__dirname, 'main.cjs')).main()
`

rmSync(here('dist'), { recursive: true, force: true })
const licences = collectLicences()
const { output } = await build({
  input: { main: here('src/main.ts'), 'string-width': 'fast-string-width' },
  platform: 'node',
  // Lets main.cjs hold what the library shares with it, in place of a chunk that every start would have to load.
  preserveEntrySignatures: 'allow-extension',
  plugins: [
    withoutUnusedFeatures,
    lazyStringWidth,
    deferredCurves(),
    smallCurveTable,
    lazyRandomBytes,
    libraryEntry,
    licences.plugin,
  ],
  resolve: { conditionNames: [SOURCE_CONDITION, 'node', 'default'] },
  external: (id, importer) => id === 'node-hid' || (id === 'usb' && /platform-adapters.src.trezor/.test(importer)),
  transform: { target: 'node20.19' },
  output: {
    dir: here('dist'),
    // CommonJS starts sooner than ES modules do on Node 20.
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: 'chunks/[name]-[hash].cjs',
    dynamicImportInCjs: false,
    minify: true,
    // One character outside ASCII makes V8 hold the whole file at two bytes a character.
    charset: 'ascii',
  },
})
cpSync(here('loader.cjs'), here('dist/loader.cjs'))
writeFileSync(here('dist/safe.cjs'), ENTRY)
writeBytecode(here('dist'), output)
writeLibraryModule(output)
writeDeclarations(here('src/library/index.ts'), here('dist'))
copyPage()
await buildWalletPage()
copyNativeModule()
copyUsb()
writeFileSync(here('dist/LICENCES.txt'), licences.text([...NATIVE_PACKAGES.map(folderOf), USB_FOLDER]))
chmodSync(here('dist/safe.cjs'), 0o755)
