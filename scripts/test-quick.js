import { run } from './tools.js'

/** The tests of the binary that start no anvil, and are short. */
const E2E = ['completion', 'deployments', 'fetch-port', 'import-rules', 'loopback-guard', 'output', 'repeated-keys']

const files = ['packages/', ...E2E.map((name) => `test/e2e/${name}.test.js`)]
run(process.execPath, ['scripts/test.js', '--project', 'unit', '--project', 'e2e', ...files], { stdio: 'inherit' })
