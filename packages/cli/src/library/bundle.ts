// Without this the bundler would move what the two share out of the binary's first chunk, and slow its start.
import '../main.js'

export * from './index.js'
