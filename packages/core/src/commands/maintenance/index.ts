import { bind, declare } from '../../command-line/declare.js'
import { file } from '../../command-line/parameters.js'

const doctor = declare({ name: 'doctor', summary: 'Check stored data, the endpoints in use and USB access' })

export const migrate = declare({
  name: 'migrate',
  summary: "Bring over the official CLI's wallets, Safes and other data",
  details: 'Its directory is only read. Running it again adds what is new.',
  localOnly: true,
  copiesKeys: true,
  options: {
    from: file("The official CLI's directory, if it is not in its usual place", 'directory'),
  },
})

export const maintenanceCommands = [
  bind(migrate, () => import('./migrate.js')),
  bind(doctor, () => import('./doctor.js')),
]
