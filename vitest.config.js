import { defineConfig } from 'vitest/config'
import { SOURCE_CONDITION } from './scripts/source-condition.js'

// Generous: these bound a hang. Speed is measured in the benchmark.
const limits = { testTimeout: 180_000, hookTimeout: 180_000, expect: { poll: { timeout: 30_000 } } }
const project = (name, include) => ({
  ssr: { resolve: { conditions: [SOURCE_CONDITION, 'node'] } },
  test: { name, include, setupFiles: ['test/support/setup.js'], ...limits },
})

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      project('unit', ['packages/*/src/**/*.test.ts']),
      project('e2e', ['test/e2e/**/*.test.js']),
      project('browser', ['test/browser/**/*.test.js']),
      project('corpus', ['test/corpus/**/*.test.js']),
    ],
  },
})
