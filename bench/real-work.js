import { corpusFiles, corpusJson, corpusPath } from '../test/support/corpus.js'
import { createMachine } from '../test/support/machine.js'
import { median } from './measure.js'

/** For the files that do not name their Safe. */
const SOME_SAFE = '0x7a3F9e21c4B85D06E1fA2b9C3d48e57f60A1b2C3'.toLowerCase()
const OFFLINE = ['--offline', '--nonce', '0', '--safe-version', '1.3.0']

const percent = (part, whole) => (100 * part) / whole
const ninthDecile = (values) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * 0.9) - 1]
const sum = (values) => values.reduce((total, value) => total + value, 0)

/** One machine proposes the file and exports it. Another, which has never seen it, reviews the export. */
async function reviewAsCoSigner(name) {
  const { chainId, meta, transactions } = corpusJson('real-work', name)
  const [proposer, coSigner] = [createMachine(), createMachine()]
  const safe = `${chainId}:${meta?.createdFromSafeAddress || SOME_SAFE}`
  const made = await proposer.run(['tx', 'batch', corpusPath('real-work', name), safe, ...OFFLINE, '--json'])
  if (made.code !== 0) return undefined
  const file = coSigner.write('tx.json', (await proposer.ok(`tx export ${JSON.parse(made.stdout).safeTxHash}`)).stdout)
  const { calls, findings } = await coSigner.json(['tx', 'review', file, '--offline'])
  const { stdout } = await coSigner.ok(['tx', 'review', file, '--offline'])
  const pathOf = (index) => (transactions.length === 1 ? '' : `${index + 1}`)
  const withMethod = new Set(transactions.flatMap(({ contractMethod }, at) => (contractMethod?.name ? pathOf(at) : [])))
  const withData = calls.filter(({ data }) => data !== '0x')
  return {
    calls: withData,
    carried: withData.filter(({ path }) => withMethod.has(path)),
    hasDanger: findings.some(({ level }) => level === 'danger'),
    // A word that is longer than the screen is wide takes a second row.
    rows: sum(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => Math.max(1, Math.ceil(line.length / 80))),
    ),
  }
}

export async function measure(report) {
  const names = corpusFiles('real-work', '.json')
  const results = []
  for (const name of names) results.push(await reviewAsCoSigner(name))
  const reviews = results.filter(Boolean)
  const unnamed = (calls) => percent(calls.filter(({ decoded }) => !decoded).length, calls.length)
  const rows = reviews.map((review) => review.rows)
  const dangerous = reviews.filter(({ hasDanger }) => hasDanger)

  report(`Real work, ${names.length} files: refused`, percent(names.length - reviews.length, names.length), '%', 3)
  report(
    'The same: calls with a method in the file, not named',
    unnamed(reviews.flatMap(({ carried }) => carried)),
    '%',
    1,
  )
  report('The same: all calls with data, not named', unnamed(reviews.flatMap(({ calls }) => calls)), '%', 15)
  report('The same: files that raise a danger', percent(dangerous.length, reviews.length), '%', 3)
  report('The same: the median screen', median(rows), 'lines', 35)
  report('The same: the ninth decile', ninthDecile(rows), 'lines', 200)
}
