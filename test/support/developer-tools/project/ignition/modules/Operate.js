const { buildModule } = require('@nomicfoundation/hardhat-ignition/modules')

const artifact = { contractName: 'Ledger', sourceName: '', linkReferences: {}, ...require('../../Ledger.json') }

module.exports = buildModule('Operate', (m) => {
  const ledger = m.contractAt('Ledger', artifact, process.env.LEDGER)
  const first = m.call(ledger, 'add', [5], { id: 'first' })
  m.call(ledger, 'add', [m.staticCall(ledger, 'total', [], 0, { after: [first] })], { id: 'second' })
  return { ledger }
})
