// The direction of imports. Type-only and dynamic imports count like any other.
import { SOURCE_CONDITION } from './scripts/source-condition.js'

const CORE = '^packages/core/src/'
const TESTS = '\\.test\\.ts$'

/** Top to bottom: each may import only from those after it. Names that share a line may import each other. */
const CORE_LAYERS = [
  ['index.ts', 'run-command.ts', 'entries/'],
  ['library/'],
  ['shell/'],
  ['commands/'],
  ['command-line/'],
  ['workflows/'],
  ['review/'],
  ['protocols/'],
  ['signers/'],
  ['network/'],
  ['evm/'],
  ['store/'],
  ['descriptors/'],
  ['formats/'],
  ['safe/'],
  ['abi/'],
  ['context.ts'],
  ['view/'],
  ['ports/'],
  ['errors.ts', 'waiting.ts', 'is-object.ts', 'version.ts', 'runtime.d.ts'],
]
/** The files directly in review/ may be on either side of these. */
const REVIEW_LAYERS = [['view/'], ['checks/'], ['simulate/'], ['decode/']]
const PACKAGE_LAYERS = [['cli/', 'web/'], ['platform-adapters/'], ['core/']]

const pathsIn = (folder, layers) => layers.flat().map((name) => folder + name.replaceAll('.', '\\.'))

function downwardsOnly(name, folder, layers) {
  return layers.slice(1).map((layer, index) => ({
    name,
    from: { path: pathsIn(folder, [layer]), pathNot: TESTS },
    to: { path: pathsIn(folder, layers.slice(0, index + 1)) },
  }))
}

const rules = [
  ...downwardsOnly('core-layers', CORE, CORE_LAYERS),
  ...downwardsOnly('review-layers', `${CORE}review/`, REVIEW_LAYERS),
  ...downwardsOnly('package-layers', '^packages/', PACKAGE_LAYERS),
  {
    name: 'cli-and-web-apart',
    from: { path: '^packages/(cli|web)/src/', pathNot: TESTS },
    to: { path: '^packages/(cli|web)/', pathNot: '^packages/$1/' },
  },
  {
    // Otherwise a new folder would be free of every rule.
    name: 'not-in-a-layer',
    from: {},
    to: { path: CORE, pathNot: pathsIn(CORE, CORE_LAYERS) },
  },
  {
    name: 'not-in-a-layer',
    from: {},
    to: { path: `${CORE}review/[^/]+/`, pathNot: pathsIn(`${CORE}review/`, REVIEW_LAYERS) },
  },
  {
    name: 'command-groups-apart',
    from: { path: `${CORE}commands/([^/]+)/`, pathNot: TESTS },
    to: { path: `${CORE}commands/[^/]+/`, pathNot: `${CORE}commands/$1/` },
  },
  {
    name: 'packages-by-name',
    from: { path: '^packages/([^/]+)/', pathNot: TESTS },
    to: { path: '^packages/', pathNot: '^packages/$1/', dependencyTypes: ['local'] },
  },
  {
    // Tests are free of the rules above, so they must not be a way round them.
    name: 'no-import-of-tests',
    from: { path: '^packages/', pathNot: TESTS },
    to: { path: [TESTS, '^test/'] },
  },
  // One loop is by design: a group's index.ts loads each command lazily, and the command reads its declaration there.
  { name: 'no-cycle', from: {}, to: { circular: true, viaOnly: { dependencyTypesNot: ['dynamic-import'] } } },
  { name: 'no-cycle', from: {}, to: { circular: true, viaOnly: { pathNot: `${CORE}commands/[^/]+/index\\.ts$` } } },
]

export default {
  forbidden: rules.map((rule) => ({ severity: 'error', ...rule })),
  options: {
    tsPreCompilationDeps: true,
    // What a build writes is left out, so that the answer is the same before and after one.
    exclude: { path: '(^|/)(node_modules|dist|generated|fixtures)/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: [SOURCE_CONDITION, 'import', 'default'] },
    skipAnalysisNotInRules: true,
  },
}
