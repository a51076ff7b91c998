#!/usr/bin/env node
// Forge cannot download a compiler here, so this gives it the one from npm.
const { readFileSync } = require('node:fs')

const solc = require(process.env.SOLC_PACKAGE)
if (process.argv.includes('--version'))
  console.log(
    `solc, the solidity compiler commandline interface\nVersion: ${solc.version().replace(/\.Emscripten.*/, '')}`,
  )
else console.log(solc.compile(readFileSync(0, 'utf8')))
