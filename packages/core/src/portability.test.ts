import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, test } from 'vitest'

test('neither Node nor DOM types reach core, not even through a dependency', () => {
  const config = ts.getParsedCommandLineOfConfigFile(
    fileURLToPath(new URL('../tsconfig.json', import.meta.url)),
    {},
    ts.sys,
  )
  const files = ts
    .createProgram(config.fileNames, config.options)
    .getSourceFiles()
    .map(({ fileName }) => fileName)
  expect(files.filter((file) => file.endsWith('/command-line/run.ts'))).toHaveLength(1)
  expect(files.filter((file) => /@types\/node\/|lib\.(dom|webworker)/.test(file))).toEqual([])
})
