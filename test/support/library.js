import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const TSC = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url))

export const COMPILER_SETTINGS = {
  nodenext: '--module nodenext --moduleResolution nodenext',
  bundler: '--module esnext --moduleResolution bundler',
}

/** The manual's example, and what it is said to print. */
export function documentedExample() {
  const page = readFileSync(new URL('../../docs/library.md', import.meta.url), 'utf8')
  const [, code, output] = /```ts\n(.*?)```.*?```text\n(.*?)```/s.exec(page)
  return { code, output }
}

/** Compiles files of another project, its packages' types included, and returns the compiler's complaints. */
export function typeCheck(cwd, files, settings) {
  const flags = `--strict --skipLibCheck false --skipDefaultLibCheck --target es2022 ${settings}`.split(' ')
  const { stdout, stderr } = spawnSync(process.execPath, [TSC, ...flags, ...files], { cwd, encoding: 'utf8' })
  return stdout + stderr
}
