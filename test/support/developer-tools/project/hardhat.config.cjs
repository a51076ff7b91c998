require('@nomicfoundation/hardhat-ethers')
require('@nomicfoundation/hardhat-ignition')

// With no source to compile, it downloads no compiler.
module.exports = { paths: { sources: 'none' }, networks: { safe: { url: process.env.RPC_URL, accounts: 'remote' } } }
