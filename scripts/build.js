import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { install, root, turbo } from './tools.js'

const task = process.argv[2] ?? 'build'
install()
turbo(task)
if (task === 'build') {
  const sums = readFileSync(join(root, 'packages/web/dist/SHA256SUMS'))
  console.error(`Page digest (SHA-256 of SHA256SUMS): ${createHash('sha256').update(sums).digest('hex')}`)
}
