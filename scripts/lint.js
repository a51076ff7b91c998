import { install, runTool } from './tools.js'

install()
runTool('@biomejs/biome/bin/biome', 'ci', '--error-on-warnings', '.')
runTool('knip/bin/knip.js', '--no-config-hints')

const DEPCRUISE = 'dependency-cruiser/bin/dependency-cruise.mjs'
runTool(DEPCRUISE, 'packages', 'scripts', 'test', 'bench')
// It looks for one cycle per import, so the loop that is allowed through a group's index.ts could hide another.
runTool(DEPCRUISE, 'packages/core/src/commands', '--include-only', '^packages/core/src/commands/(?!.*/index\\.ts)')
