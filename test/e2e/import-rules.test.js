import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/tools.js'
import { createMachine } from '../support/machine.js'

function plant(files) {
  const { home } = createMachine()
  for (const [path, text] of files) {
    mkdirSync(dirname(join(home, path)), { recursive: true })
    writeFileSync(join(home, path), `${text}\n`, { flag: 'a' })
  }
  return home
}

const outputOf = (cwd, tool, ...args) =>
  spawnSync(process.execPath, [join(root, 'node_modules', tool), ...args], { cwd, encoding: 'utf8' }).stdout

const FORMS = {
  value: (path) => `import '${path}'`,
  type: (path) => `import type {} from '${path}'`,
  lazy: (path) => `void import('${path}')`,
}
const core = (path) => `packages/core/src/${path}.ts`
const source = (name, path) => `packages/${name}/src/${path}.ts`

/** The rule that is broken, if any, the importer, what it imports, and how. */
const IMPORTS = [
  ['core-layers', core('safe/a'), core('store/a')],
  ['core-layers', core('safe/b'), core('store/a'), 'type'],
  ['core-layers', core('safe/c'), core('store/a'), 'lazy'],
  ['core-layers', core('errors'), core('ports/a')],
  ['core-layers', core('view/a'), core('review/view/a')],
  [null, core('store/b'), core('safe/d')],
  [null, core('safe/a.test'), core('store/a')],
  ['review-layers', core('review/decode/a'), core('review/checks/a'), 'type'],
  [null, core('review/checks/b'), core('review/decode/b')],
  [null, core('review/decode/c'), core('view/b')],
  [null, core('review/decode/d'), core('review/a')],
  [null, core('review/b'), core('review/view/a')],
  ['not-in-a-layer', core('shell/a'), core('helpers/a')],
  ['not-in-a-layer', core('shell/b'), core('review/helpers/a')],
  ['command-groups-apart', core('commands/tx/a'), core('commands/wallet/a')],
  [null, core('commands/tx/b'), core('commands/tx/c')],
  ['packages-by-name', source('cli', 'a'), core('store/a')],
  [null, source('cli', 'a.test'), core('store/a')],
  ['package-layers,packages-by-name', core('shell/c'), source('platform-adapters', 'a')],
  ['cli-and-web-apart,packages-by-name', source('web', 'a'), source('cli', 'b')],
  ['no-import-of-tests', core('safe/e'), core('safe/b.test')],
  ['no-cycle', core('abi/a'), core('abi/b'), 'type'],
  [null, core('abi/b'), core('abi/a')],
  ['no-cycle', core('evm/a'), core('evm/b'), 'lazy'],
  [null, core('evm/b'), core('evm/a')],
  [null, core('commands/tx/index'), core('commands/tx/d'), 'lazy'],
  [null, core('commands/tx/d'), core('commands/tx/index'), 'type'],
]

test('each rule of direction reports the imports that break it, and no others', () => {
  const folder = plant(
    IMPORTS.flatMap(([, from, to, form = 'value']) => [
      [from, FORMS[form](`./${posix.relative(dirname(from), to).replace(/ts$/, 'js')}`)],
      [to, ''],
    ]),
  )
  const args = ['packages', '--config', join(root, '.dependency-cruiser.js'), '--output-type', 'json']
  const { summary } = JSON.parse(outputOf(folder, 'dependency-cruiser/bin/dependency-cruise.mjs', ...args))
  const expected = IMPORTS.flatMap(([rules, from]) => rules?.split(',').map((rule) => `error ${rule} ${from}`) ?? [])
  const reported = summary.violations.map(({ rule, from }) => `${rule.severity} ${rule.name} ${from}`)
  expect(reported.sort()).toEqual(expected.sort())
})

test('only the gate and tests may import markReviewed', () => {
  const named = "import { markReviewed } from '../../signers/reviewed.js'"
  const refused = [
    [core('commands/tx/named'), named],
    [core('workflows/sign/beside-the-gate'), named],
    [core('signers/renamed'), "import { markReviewed as mark } from './reviewed.js'"],
    [core('signers/passed-on'), "export { markReviewed } from './reviewed.js'"],
    [core('signers/all-passed-on'), "export * from './reviewed.js'"],
    [core('signers/namespace'), "import * as reviewed from './reviewed.js'"],
    [core('signers/lazy'), "const { markReviewed } = await import('./reviewed.js')"],
    [core('signers/lazy-namespace'), "const reviewed = await import('./reviewed.js')"],
  ]
  const folder = plant([
    ...refused,
    [core('workflows/sign/gate'), named],
    [core('workflows/sign/gate.test'), named],
    [core('signers/type'), "import type { Reviewed } from './reviewed.js'"],
  ])
  cpSync(join(root, 'biome.json'), join(folder, 'biome.json'))
  const args = ['lint', '--vcs-enabled=false', '--reporter=github', '--max-diagnostics=none', 'packages']
  const output = outputOf(folder, '@biomejs/biome/bin/biome', ...args)
  const reported = [...output.matchAll(/::error title=lint\/style\/noRestrictedImports,file=[^,]*?(packages[^,]+)/g)]
  expect(reported.map(([, file]) => file).sort()).toEqual(refused.map(([file]) => file).sort())
})
