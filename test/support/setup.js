import { afterAll } from 'vitest'
import './loopback-only.cjs'
import { removeMachines } from './machine.js'

afterAll(removeMachines)
