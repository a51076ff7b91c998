import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')

test('the signing path in the manual names real files, with their lengths', () => {
  const rows = [...read('../../../docs/architecture.md').matchAll(/^\| `([\w/.-]+\.ts)` *\| *(\d+)/gm)]
  const stale = rows
    .map(([, path, stated]) => ({ path, stated: Number(stated), actual: read(path).split('\n').length - 1 }))
    .filter(({ stated, actual }) => Math.abs(stated - actual) > 15)
  expect([rows.length > 10, stale]).toEqual([true, []])
})
