import { afterAll } from 'vitest'
import { removeMachines } from './machine.js'

afterAll(removeMachines)
