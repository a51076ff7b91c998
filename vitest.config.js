import { defineConfig } from 'vitest/config'
import { SOURCE_CONDITION } from './scripts/source-condition.js'

// Generous: these bound a hang. Speed is measured in the benchmark.
const limits = { testTimeout: 180_000, hookTimeout: 180_000, expect: { poll: { timeout: 30_000 } } }
const withChain = { globalSetup: ['test/support/global-setup.js'] }
const project = (name, include, more) => ({
  ssr: { resolve: { conditions: [SOURCE_CONDITION, 'node'] } },
  test: { name, include, setupFiles: ['test/support/setup.js'], ...limits, ...more },
})

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      project('unit', ['packages/*/src/**/*.test.ts']),
      project('e2e', ['test/e2e/**/*.test.js'], withChain),
      project('browser', ['test/browser/**/*.test.js'], withChain),
      project('integrations', ['test/integrations/**/*.test.js'], withChain),
      project('corpus', ['test/corpus/**/*.test.js'], withChain),
    ],
  },
})
