import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { COMPILER_SETTINGS, documentedExample, typeCheck } from '../support/library.js'
import { createMachine, GUARD } from '../support/machine.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const VALUES = ['SafeError', 'createNodePlatform', 'hashTransaction', 'reviewTransaction', 'runCommand']

/** Another project, with this package as its dependency. */
function createProject() {
  const machine = createMachine()
  mkdirSync(join(machine.home, 'node_modules'))
  symlinkSync(ROOT, join(machine.home, 'node_modules/safe-cli'))
  function node(name, code, input) {
    const options = { cwd: machine.home, env: machine.env, encoding: 'utf8', input }
    const file = machine.write(name, code)
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--require', GUARD, file], options)
    expect([status, stderr]).toEqual([0, ''])
    return stdout
  }
  return { ...machine, node }
}

test('import and require give the same few exports', () => {
  const output = createProject().node(
    'both.mjs',
    `import { createRequire } from 'node:module'
    import * as imported from 'safe-cli'
    const required = createRequire(import.meta.url)('safe-cli')
    console.log(JSON.stringify([Object.keys(imported), Object.keys(required).sort(), imported.SafeError === required.SafeError]))`,
  )
  expect(JSON.parse(output)).toEqual([VALUES, VALUES, true])
})

test('the exported types are these', () => {
  const file = join(ROOT, 'packages/cli/dist/library.d.mts')
  const program = ts.createProgram([file], { noLib: true, types: [], module: ts.ModuleKind.NodeNext })
  const checker = program.getTypeChecker()
  const names = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .map(({ name }) => name)
  expect(names.filter((name) => !VALUES.includes(name)).sort()).toEqual([
    'ErrorCode',
    'NodePlatformOptions',
    'Platform',
    'ReviewOptions',
    'TransactionFields',
    'TransactionHashes',
    'TransactionReview',
    'TransactionSource',
  ])
})

test.each(Object.keys(COMPILER_SETTINGS))(
  'under %s the types need neither the DOM nor Node, and catch mistakes',
  (name) => {
    const project = createProject()
    const code = `import { createNodePlatform, hashTransaction, reviewTransaction, runCommand } from 'safe-cli'
    export const level: Promise<string | undefined> = reviewTransaction('').then(({ findings }) => findings[0]?.level)
    export const exitCode: Promise<number> = runCommand(createNodePlatform({ env: {} }), ['demo'])
    hashTransaction({ chainId: 1n, safe: '', safeVersion: '', to: '' })`
    const files = name === 'nodenext' ? ['use.cts', 'use.mts'] : ['use.ts']
    for (const file of files) project.write(file, code)
    const complaints = typeCheck(project.home, files, `${COMPILER_SETTINGS[name]} --lib es2022 --noEmit`)
    expect(complaints.match(/^\S+\(\d+/gm)).toEqual(files.map((file) => `${file}(4`))
    expect(complaints).toContain("'nonce' is missing")
  },
)

test('importing it touches nothing but its own code, and leaves nothing running', () => {
  const output = createProject().node(
    'watch.cjs',
    `const entry = require.resolve('safe-cli')
    const dist = require('node:path').dirname(entry)
    const touched = []
    function watch(owner, name) {
      const real = owner[name]
      owner[name] = Object.assign(function (...args) {
        if (!String(args[0]).startsWith(dist)) touched.push(name)
        return real.apply(this, args)
      }, real)
    }
    const fs = require('node:fs')
    for (const owner of [fs, fs.promises, require('node:child_process')])
      for (const name of Object.keys(owner)) if (/^[a-z]/.test(name) && typeof owner[name] === 'function') watch(owner, name)
    for (const name of ['connect', 'write']) watch(require('node:net').Socket.prototype, name)
    for (const name of ['setTimeout', 'setInterval', 'fetch']) watch(globalThis, name)
    for (const name of ['on', 'once']) watch(process, name)
    for (const name of ['stdin', 'stdout', 'stderr']) {
      const { get } = Object.getOwnPropertyDescriptor(process, name)
      Object.defineProperty(process, name, { get: () => (touched.push(name), get.call(process)) })
    }
    const { createNodePlatform } = require(entry)
    const platform = createNodePlatform()
    const onImport = { touched: touched.splice(0), running: process.getActiveResourcesInfo(), exitCode: process.exitCode }
    platform.storage.get('config').then(() => console.log(JSON.stringify({ onImport, onUse: touched })))`,
  )
  const { onImport, onUse } = JSON.parse(output)
  expect(onImport).toEqual({ touched: [], running: [] })
  expect(onUse).toContain('readFileSync')
})

test("a review reads no file, no stdin and none of the user's data, and prints nothing", () => {
  const project = createProject()
  mkdirSync(project.data)
  project.write('data/config.json', 'damaged')
  const output = project.node(
    'review.mjs',
    `import { writeFileSync } from 'node:fs'
    import { createNodePlatform, hashTransaction, reviewTransaction } from 'safe-cli'
    const safe = '0x${'1'.repeat(40)}'
    const metadata = { to: safe, nonce: 0 }
    const { safeTxHash } = hashTransaction({ chainId: 1, safe, safeVersion: '1.4.1', ...metadata })
    const text = JSON.stringify({ safeTxHash, chainId: 1, safeAddress: safe, metadata })
    for (const name of ['tx.json', '#tx.json', '#notes']) writeFileSync(name, text)
    const ending = (source, options) => reviewTransaction(source, options).then(({ status }) => status, ({ code }) => code)
    const lent = { offline: true, platform: createNodePlatform({ dataDirectory: 'other' }) }
    const strings = ['tx.json', '#tx.json', '#notes', '-'].flatMap((source) => [ending(source), ending(source, lent)])
    const users = ending(text, { offline: true, platform: createNodePlatform() })
    console.log(JSON.stringify(await Promise.all([ending(text), users, ...strings])))`,
  )
  expect(JSON.parse(output)).toEqual(['pending', 'storage', ...Array(8).fill('bad-input')])
  expect(readdirSync(project.data)).toEqual(['config.json'])
})

test("the manual's example prints what the manual says", () => {
  const project = createProject()
  const { code, output } = documentedExample()
  expect(project.node('example.mjs', code)).toBe(output)
  expect(project.stored()).toEqual({})
})
