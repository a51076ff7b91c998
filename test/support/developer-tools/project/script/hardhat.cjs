const { ethers } = require('hardhat')

const { abi } = require('../Ledger.json')

async function main() {
  const ledger = await ethers.getContractAt(abi, process.env.LEDGER)
  await (await ledger.add(5)).wait()
  await (await ledger.add(await ledger.total())).wait()
}

main()
