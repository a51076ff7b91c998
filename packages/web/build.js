import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, transformWithOxc } from 'vite'
import { collectLicences } from '../../scripts/licences.js'
import { pageResolution } from './shims.js'

const root = fileURLToPath(new URL('.', import.meta.url))
const outDir = resolve(process.argv[2] ?? join(root, 'dist'))

// Chunk names depend on paths relative to the working directory.
process.chdir(root)

const read = (path) => readFileSync(join(outDir, path))
const sha256 = (content) => createHash('sha256').update(content).digest('hex')
const integrityOf = (path) => `sha384-${createHash('sha384').update(read(path)).digest('base64')}`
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
  },
})
const chunks = output.filter(({ type }) => type === 'chunk')

// import() takes no integrity hash, so each goes through src/verified-import.ts.
for (const { fileName } of chunks) {
  const code = read(fileName)
    .toString()
    .replace(/\bimport\(([`"'])\.\/([\w.-]+\.js)\1\)/g, 'verifiedImport("$2")')
  if (/\bimport\([`"']/.test(code)) throw new Error(`${fileName} has an import that would go unchecked`)
  writeFileSync(join(outDir, fileName), code)
}

function withImports(fileName, found = new Set()) {
  if (found.has(fileName)) return found
  found.add(fileName)
  for (const imported of chunks.find((chunk) => chunk.fileName === fileName).imports) withImports(imported, found)
  return found
}

const entry = chunks.find(({ isEntry }) => isEntry).fileName
// The page's own tags check these. Firefox fails a second preload of a module that a script tag has loaded.
const atStart = withImports(entry)
const isLate = (path) => !atStart.has(path)
const modules = Object.fromEntries(
  chunks
    .filter(({ fileName }) => isLate(fileName))
    .map(({ fileName, imports }) => [
      basename(fileName),
      [integrityOf(fileName), ...imports.filter(isLate).map((path) => basename(path))],
    ])
    .concat([...atStart].map((path) => [basename(path), []]))
    .sort(),
)
const preloads = [...atStart].slice(1).map((path) => `<link rel="modulepreload" crossorigin href="./${path}">`)
const page = read('index.html')
  .toString()
  .replace(
    '<script',
    [`<meta name="modules" content='${JSON.stringify(modules)}'>`, ...preloads, '<script'].join('\n    '),
  )
  .replace(
    /(src|href)="\.\/(assets\/[^"]+\.(?:js|css))"/g,
    (attribute, _, path) => `${attribute} integrity="${integrityOf(path)}"`,
  )
writeFileSync(join(outDir, 'index.html'), page)

const sums = () =>
  listFiles()
    .map((path) => `${sha256(read(path))}  ${path}\n`)
    .join('')
const release = {
  digest: sha256(sums()),
  // The code for `safe serve` is not fetched for offline use: the static page never loads it.
  files: Object.fromEntries(
    listFiles()
      .filter((path) => !path.startsWith('assets/remote-app-'))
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
