import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'

const folder = process.env.SAFE_CORPUS
if (!folder || !existsSync(resolve(folder, 'hashes.json')))
  throw new Error('Set SAFE_CORPUS to the folder that holds the corpus.')

export const corpusPath = (...parts) => resolve(folder, ...parts)
export const corpusJson = (...parts) => JSON.parse(readFileSync(corpusPath(...parts), 'utf8'))
export const corpusFiles = (name, extension) => readdirSync(corpusPath(name)).filter((file) => file.endsWith(extension))
