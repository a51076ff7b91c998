import { bind, declare } from '../declare.js'

export const doctor = declare({ name: 'doctor', summary: 'Check stored data, the endpoints in use and Ledger access' })

export const maintenanceCommands = [bind(doctor, () => import('./doctor.js'))]
