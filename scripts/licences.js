import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { bytecodePackages } from '../packages/core/scripts/official-contracts.js'
import { DESCRIPTOR_SOURCES, REGISTRY_NOTICE } from '../packages/core/scripts/tables/descriptors.js'
import { SIGNATURE_SOURCES } from '../packages/core/scripts/tables/signatures.js'
import { TOKEN_SOURCES } from '../packages/core/scripts/tables/tokens.js'
import { root } from './tools.js'

const RULE = `\n\n${'='.repeat(78)}\n`

// These reach the bundles through generated tables, so no bundler sees them.
const TABLE_SOURCES = [
  ...[...Object.values(bytecodePackages), '@safe-global/safe-deployments'],
  ...[...SIGNATURE_SOURCES, ...TOKEN_SOURCES, ...DESCRIPTOR_SOURCES],
]

const INTRODUCTION = `safe is under the MIT licence. It contains the works below, each under its own licence. The source of
each is in the npm package of that name and version. Safe's contracts are included as unmodified bytecode, under
the GNU LGPL 3.0, which adds permissions to the GNU GPL 3.0 at the end of this file.`

const packageFolderOf = (moduleId) =>
  /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(moduleId.replace('\0', ''))?.[0]

function noticeFor(folder) {
  const { name, version, license, author, repository } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .sort()
    .map((file) => readFileSync(join(folder, file), 'utf8').trim())
  if (!license && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be bundled`)
  const heading = [
    `${name} ${version} (${license ?? 'see below'})`,
    author?.name ?? author,
    repository?.url ?? repository,
  ]
  return [heading.filter(Boolean).join('\n'), ...texts].join('\n\n')
}

/** A bundler plugin that notes which packages have code in the output, and a function that gives their licences. */
export function collectLicences() {
  const folders = new Set(TABLE_SOURCES.map((name) => join(root, 'node_modules', name)))
  return {
    plugin: {
      name: 'collect-licences',
      renderChunk(_, { moduleIds }) {
        for (const folder of moduleIds.map(packageFolderOf)) if (folder) folders.add(folder)
      },
    },
    text(moreFolders = []) {
      const notices = [...new Set([...folders, ...moreFolders].map(noticeFor))].sort()
      return [INTRODUCTION, ...notices, REGISTRY_NOTICE, readFileSync(join(root, 'licences/GPL-3.0.txt'), 'utf8')].join(
        RULE,
      )
    },
  }
}
