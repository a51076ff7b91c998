import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isolatedDeclarationSync } from 'rolldown/experimental'

const PACKAGES = fileURLToPath(new URL('..', import.meta.url))
const CORE_ENTRY = { name: '@safe-cli/core/library', source: join(PACKAGES, 'core/src/entries/library.ts') }

// It merges with the one from the DOM or from @types/node, and stands alone in a project that has neither.
const GLOBALS = 'declare global {\n  interface AbortSignal {}\n}\n'

function sourceOf(specifier, importer) {
  if (specifier === CORE_ENTRY.name) return CORE_ENTRY.source
  if (specifier.startsWith('.')) return join(dirname(importer), specifier.replace(/\.js$/, '.ts'))
  throw new Error(`The library's types must stand alone, but those of ${importer} need ${specifier}`)
}

const specifierOf = (source, folder) => `./${relative(folder, source).replaceAll('\\', '/').replace(/\.ts$/, '.js')}`

/** Writes the declarations of the library's entry, and of every file that they refer to. */
export function writeDeclarations(entry, dist) {
  // A set's loop also visits what is added on the way.
  const sources = new Set([entry])
  for (const source of sources) {
    const { code, errors } = isolatedDeclarationSync(source, readFileSync(source, 'utf8'))
    if (errors.length > 0) throw new Error(`${source}: ${errors[0].message}`)
    const linked = code.replace(/ from "([^"]+)";$/gm, (_, specifier) => {
      const imported = sourceOf(specifier, source)
      sources.add(imported)
      return ` from "${specifierOf(imported, dirname(source))}";`
    })
    const file = join(dist, 'types', relative(PACKAGES, source).replace(/\.ts$/, '.d.ts'))
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, linked)
  }
  // Both kinds of module can import CommonJS, so one set of declarations serves both.
  writeFileSync(join(dist, 'types/package.json'), '{ "type": "commonjs" }\n')
  const index = `export * from '${specifierOf(entry, PACKAGES).replace('./', './types/')}'\n${GLOBALS}`
  for (const name of ['library.d.cts', 'library.d.mts']) writeFileSync(join(dist, name), index)
}
