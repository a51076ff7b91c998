import { mkdirSync, writeFileSync } from 'node:fs'

const FOLDER = new URL('../../src/generated/', import.meta.url)

export function writeGenerated(file, text) {
  mkdirSync(FOLDER, { recursive: true })
  writeFileSync(new URL(file, FOLDER), text)
}

export function writeTable(name, type, value, imports = '') {
  // JSON.parse is quicker than an object literal, and loading these is part of start-up.
  const table = `export const ${name}: ${type} = JSON.parse(${JSON.stringify(JSON.stringify(value))})\n`
  const file = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
  writeGenerated(`${file}.ts`, `// Written by scripts/generate.js.\n${imports}${table}`)
}
