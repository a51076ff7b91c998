import { execFileSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { createMachine, GUARD } from '../support/machine.js'

const core = fileURLToPath(new URL('../../packages/core', import.meta.url))

test('the in-memory platform runs the demo from the built library, and stores nothing on disk', () => {
  const machine = createMachine()
  const output = execFileSync(process.execPath, ['--require', GUARD, join(core, 'examples/in-memory.js'), 'demo'], {
    env: machine.env,
    encoding: 'utf8',
  })
  expect([output, machine.stored()]).toEqual([expect.stringContaining('Dave is paid'), {}])
})

test("another project gets the library's types, and nothing but its entry point", () => {
  const machine = createMachine()
  mkdirSync(join(machine.home, 'node_modules/@safe-cli'), { recursive: true })
  symlinkSync(core, join(machine.home, 'node_modules/@safe-cli/core'))
  const lines = [
    "import { createMemoryStorage, type Platform, runCommand } from '@safe-cli/core'",
    "export const good = (platform: Platform): Promise<number> => runCommand({ ...platform, storage: createMemoryStorage() }, ['demo'])",
    "export const bad = (platform: Platform) => runCommand({ ...platform, storage: 'disk' }, ['demo'])",
    "export { badInput } from '@safe-cli/core/errors'",
  ]
  const program = ts.createProgram([machine.write('use.mts', lines.join('\n'))], {
    strict: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
  })
  const faults = ts
    .getPreEmitDiagnostics(program)
    .map(({ file, start }) => [file.fileName.split('/').at(-1), file.getLineAndCharacterOfPosition(start).line])
  expect(faults).toEqual([
    ['use.mts', 2],
    ['use.mts', 3],
  ])
})
