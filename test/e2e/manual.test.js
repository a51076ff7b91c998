import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const FENCED = /^ *```(\w*).*\n([\s\S]*?)^ *```/gm
const HANG_MS = 60_000

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8')
const proseOf = (page) => textOf(page).replace(FENCED, '')

const examplesIn = (page) =>
  [...textOf(page).matchAll(FENCED)]
    .filter(([, language]) => language === 'sh')
    .flatMap(([, , block]) => block.replaceAll('\\\n', '').split('\n'))
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .filter((line) => !(page === 'README.md' && /^(npm|git) /.test(line)))

/** A line's arguments. Anything that a reader's shell would treat differently is refused. */
function argumentsOf(line) {
  const tokens = line.match(/#.*|(?:"[^"]*"|'[^']*'|\S)+/g).filter((token) => !token.startsWith('#'))
  const [program, ...rest] = tokens.map((token) => {
    const exposed = token.replace(/"[^"$`\\]*"|'[^']*'/g, '')
    if (/["'|&;<>()$`\\*?~]/.test(exposed)) throw new Error(`${line}\nneeds a shell; put it in a text block`)
    return token.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')
  })
  if (program !== 'safe') throw new Error(`${line}\nis not a safe command; put it in a text block`)
  return rest
}

const lastHash = (machine) =>
  Object.entries(machine.stored())
    .filter(([path]) => path.startsWith('transactions'))
    .map(([, text]) => JSON.parse(text))
    .sort((a, b) => a.createdAt.localeCompare(b.createdAt))
    .at(-1).safeTxHash

async function runExamples(lines) {
  const machine = createMachine()
  for (const line of lines) {
    const { child, ended } = machine.start(argumentsOf(line.replaceAll('<hash>', () => lastHash(machine))))
    // An example that serves or watches would otherwise outlive the test.
    const timer = setTimeout(() => child.kill('SIGKILL'), HANG_MS)
    const { code, stdout, stderr } = await ended
    clearTimeout(timer)
    if (code !== 0) throw new Error(`${line}\nexited with ${code}\n${stdout}${stderr}`)
  }
}

/** The anchors that GitHub gives a page's headings. */
const anchorsIn = (page) =>
  [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )

const relativeLinksIn = (page) =>
  [...proseOf(page).matchAll(/\]\(([^)\s]+)/g)].map(([, target]) => target).filter((target) => !/^\w+:/.test(target))

function resolves(page, target) {
  const [path, anchor] = target.split('#')
  const file = path === '' ? page : join(dirname(page), path)
  return existsSync(join(ROOT, file)) && (!anchor || !file.endsWith('.md') || anchorsIn(file).includes(anchor))
}

const runnable = pages.filter((page) => examplesIn(page).length > 0)

test('examples are found, and the tutorial goes as far as executing', () => {
  expect(runnable).toEqual(expect.arrayContaining(['docs/first-multisig.md', 'docs/scripting.md', 'docs/reviewing.md']))
  expect(examplesIn('docs/first-multisig.md')).toContainEqual(expect.stringMatching(/^safe tx execute /))
})

test('an example that fails, or needs a shell, is noticed', async () => {
  await expect(runExamples(['safe account info nowhere'])).rejects.toThrow(/exited with [1-9]/)
  await expect(runExamples(['safe tx list | less'])).rejects.toThrow('needs a shell')
  await expect(runExamples(['cat tx.json'])).rejects.toThrow('not a safe command')
})

test.each(runnable)('the examples in %s run', async (page) => {
  const lines = examplesIn(page)
  expect(lines[0]).toMatch(/^safe demo\b/)
  await runExamples(lines)
})

test('relative links lead to a file, and to a heading in it', () => {
  const links = pages.flatMap((page) => relativeLinksIn(page).map((target) => [page, target]))
  expect(links).not.toEqual([])
  expect(links.filter(([page, target]) => !resolves(page, target))).toEqual([])
})
