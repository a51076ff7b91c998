import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, transformWithOxc } from 'vite'
import { collectLicences } from '../../scripts/licences.js'
import { pageConstants, pageResolution } from './shims.js'

const root = fileURLToPath(new URL('.', import.meta.url))
const outDir = resolve(process.argv[2] ?? join(root, 'dist'))

// Chunk names depend on paths relative to the working directory.
process.chdir(root)

const read = (path) => readFileSync(join(outDir, path))
const sha256 = (content) => createHash('sha256').update(content).digest('hex')
const integrityOf = (path) => `sha256-${createHash('sha256').update(read(path)).digest('base64')}`
const listFiles = () =>
  readdirSync(outDir, { recursive: true })
    .filter((path) => statSync(join(outDir, path)).isFile())
    .map((path) => path.replaceAll('\\', '/'))
    .sort()

const licences = collectLicences()
const { output } = await build({
  root,
  base: './',
  configFile: false,
  logLevel: 'warn',
  resolve: pageResolution,
  define: pageConstants,
  plugins: [licences.plugin],
  worker: { format: 'es', plugins: () => [licences.plugin] },
  build: {
    outDir,
    emptyOutDir: true,
    modulePreload: false,
    cssCodeSplit: false,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1500,
    target: 'es2023',
    // One build, so that the page and the element share their chunks.
    rolldownOptions: { input: { index: 'index.html', element: 'src/element/main.ts' } },
  },
})
const chunks = output.filter(({ type }) => type === 'chunk')

// import() takes no integrity hash, so each goes through src/loaders/verified-import.ts.
for (const { fileName } of chunks) {
  const code = read(fileName)
    .toString()
    .replace(/\bimport\(([`"'])\.\/([\w.-]+\.js)\1\)/g, 'safeVerifiedImport("$2")')
  if (/\bimport\([`"']/.test(code)) throw new Error(`${fileName} has an import that would go unchecked`)
  writeFileSync(join(outDir, fileName), code)
}

/** The chunks that an entry can ever load, itself first. */
function reachOf(entryName) {
  const found = new Set([chunks.find(({ isEntry, name }) => isEntry && name === entryName)])
  for (const { imports, dynamicImports } of found)
    for (const path of [...imports, ...dynamicImports]) found.add(chunks.find(({ fileName }) => fileName === path))
  return [...found]
}

function manifestOf(reach) {
  const rows = reach.map(({ fileName, imports }) => [
    basename(fileName),
    [integrityOf(fileName), ...imports.map((path) => basename(path))],
  ])
  return JSON.stringify({ entry: rows[0][0], modules: Object.fromEntries(rows.sort()) })
}

/** A loader is built alone, because a module that it imported would go unchecked. */
async function buildLoader(name, define) {
  const [{ output: built }] = await build({
    root,
    configFile: false,
    logLevel: 'warn',
    define,
    build: {
      write: false,
      target: 'es2023',
      lib: { entry: `src/loaders/${name}.ts`, formats: ['es'] },
      rolldownOptions: { output: { minify: true } },
    },
  })
  return built[0].code
}

const [ofPage, ofElement] = [reachOf('index'), reachOf('element')]

// Neither the page's storage nor the code that starts the page may be in the element's reach.
const PAGE_ONLY = /\/(node_modules\/idb\/|platform-adapters\/src\/database\.ts|web\/src\/(main|preferences)\.ts)/
const leaked = ofElement.flatMap(({ moduleIds }) => moduleIds).find((id) => PAGE_ONLY.test(id))
if (leaked) throw new Error(`<safe-terminal> could load ${leaked}`)
writeFileSync(join(outDir, 'safe-terminal.js'), await buildLoader('element', { MANIFEST: manifestOf(ofElement) }))

const pageLoader = await buildLoader('page')
const pageLoaderPath = `assets/start-${sha256(pageLoader).slice(0, 8)}.js`
writeFileSync(join(outDir, pageLoaderPath), pageLoader)
const page = read('index.html')
  .toString()
  .replace('<script', `<meta name="modules" content='${manifestOf(ofPage)}'>\n    <script`)
  .replace(ofPage[0].fileName, pageLoaderPath)
  .replace(
    /(src|href)="\.\/(assets\/[^"]+\.(?:js|css))"/g,
    (attribute, _, path) => `${attribute} integrity="${integrityOf(path)}"`,
  )
if (page.split('<script').length !== 2) throw new Error('index.html has a script other than its loader')
writeFileSync(join(outDir, 'index.html'), page)

const onlyForElement = [
  'safe-terminal.js',
  ...ofElement.filter((chunk) => !ofPage.includes(chunk)).map(({ fileName }) => fileName),
]
const sums = () =>
  listFiles()
    .map((path) => `${sha256(read(path))}  ${path}\n`)
    .join('')
const release = {
  digest: sha256(sums()),
  // The code for `safe serve` and for the element is not fetched for offline use: the static page never loads it.
  files: Object.fromEntries(
    listFiles()
      .filter((path) => !path.startsWith('assets/remote-app-') && !onlyForElement.includes(path))
      .map((path) => [path, integrityOf(path)]),
  ),
}
const worker = await transformWithOxc(readFileSync(join(root, 'src/service-worker/main.ts'), 'utf8'), 'main.ts')
writeFileSync(
  join(outDir, 'sw.js'),
  `const RELEASE = ${JSON.stringify(release)};\n${worker.code.replace(/^export \{\};?$/m, '')}`,
)

writeFileSync(join(outDir, 'LICENCES.txt'), licences.text())
writeFileSync(join(outDir, 'SHA256SUMS'), sums())
console.log(`Page digest (SHA-256 of SHA256SUMS): ${sha256(read('SHA256SUMS'))}`)
