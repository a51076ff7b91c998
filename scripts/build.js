import { turbo } from './tools.js'

turbo(process.argv[2] ?? 'build')
